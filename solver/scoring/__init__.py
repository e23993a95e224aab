"""The reference scorer and diagnosis: plain Python and NumPy, apart from the kernels."""
