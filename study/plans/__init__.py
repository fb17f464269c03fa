"""The built-in plans, one for each paper."""
