"""7.3.8: slice data to the record."""
