"""Frames, and the sample processes that encoders and decoders share."""
