"""Streams to frames."""
