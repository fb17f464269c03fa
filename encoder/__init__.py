"""Frames to streams."""
