"""From a prediction error to levels: transforms, quantisation, and what the levels cost."""
