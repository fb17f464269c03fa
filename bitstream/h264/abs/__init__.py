"""ABS format 2: its codes and scans, and the way back to the standard syntax."""
