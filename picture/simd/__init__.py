"""SIMD kernels, each written once over the vectors of `sets/`. Every kernel has a plain twin."""
