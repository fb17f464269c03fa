"""The sample processes of H.264."""
