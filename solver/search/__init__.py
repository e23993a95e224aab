"""Engines, their moves and their compiled kernels."""
