"""Compiles kernels with Numba, and keeps them in a cache on disk."""
