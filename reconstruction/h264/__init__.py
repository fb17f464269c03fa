"""Clause 8 of H.264: prediction, residuals, deblocking and reference pictures."""
