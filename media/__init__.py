"""Y4M, raw YUV and container files."""
