"""Verifying streams, the reference model, metrics and studies."""
