"""The AVX2 kernels, for 8 bits. Each file has the name of the module that holds its twins."""
