"""Clause 8 of HEVC: prediction, residuals and loop filters."""
