"""Verifying streams, the reference model, fuzzing and metrics."""
