"""The HEVC intra encoder."""
