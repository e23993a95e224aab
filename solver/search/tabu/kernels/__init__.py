"""The tabu search's kernels. They allocate nothing, and keep all state in the arrays given."""
