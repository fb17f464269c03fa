"""The syntax of HEVC."""
