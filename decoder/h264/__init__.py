"""The H.264 decoding process."""
