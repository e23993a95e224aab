"""The parts of the score. Each has one home, and `registry` lists them all."""
