"""Intra macroblocks: the RD search, and one file for each way of choosing its candidates."""
