"""Numba support: compilation decorators, the disk cache of compiled kernels, intrinsics and SIMD operations."""
