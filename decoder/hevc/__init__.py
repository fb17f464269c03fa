"""The HEVC intra decoding process."""
