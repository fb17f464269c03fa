"""What fields add to reconstruction."""
