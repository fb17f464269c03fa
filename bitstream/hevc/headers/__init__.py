"""Parameter sets, slice headers, SEI and levels."""
