"""The syntax of H.264, in the standard order and in the ABS order."""
