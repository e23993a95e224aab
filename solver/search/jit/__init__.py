"""How kernels are compiled. No other folder imports Numba."""
