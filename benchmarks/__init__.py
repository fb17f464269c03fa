"""Measures the figures of docs/benchmarks.md, which also gives the method. Run `python -m benchmarks -h`."""
