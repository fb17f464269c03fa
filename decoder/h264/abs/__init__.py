"""Adaptive Bit Skip: where parsing waits for samples, and the way back to standard H.264."""
