"""Motion search: one file for each method."""
