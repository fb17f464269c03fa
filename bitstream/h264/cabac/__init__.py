"""9.3: CABAC's binarisations and contexts."""
