"""The sample processes of HEVC."""
