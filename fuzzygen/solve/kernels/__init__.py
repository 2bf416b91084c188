"""Compiles the inner loops of the searches with Numba, and caches the result."""
