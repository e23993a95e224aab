"""Numba kernels. They allocate nothing, and keep all state in the arrays they are given."""
