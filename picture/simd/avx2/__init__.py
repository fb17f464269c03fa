"""AVX2 kernels."""
