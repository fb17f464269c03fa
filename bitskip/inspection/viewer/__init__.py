"""The viewer: one page that holds frames, block data and syntax, and the script that shows them."""
