"""What 4:2:2, 4:4:4 and lossless coding add to reconstruction."""
