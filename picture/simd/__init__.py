"""Kernels for particular instruction sets, one folder for each. Every kernel has a plain twin."""
