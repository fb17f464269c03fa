"""What encoder and decoder both derive from samples in ABS format 2, and their calls of a tool."""
