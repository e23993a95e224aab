"""The compiled inner loops of the breakout search and the heat bath."""
