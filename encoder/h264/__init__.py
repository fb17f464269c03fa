"""The H.264 encoder: one file for each decision method."""
