"""AVX2 kernels of HEVC."""
