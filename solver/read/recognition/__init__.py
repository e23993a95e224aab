"""Telling which table each sheet holds, and in which columns."""
