"""Bitskip, a video codec laboratory."""

__version__ = "0.1.0"
