"""Records to samples, for encoder and decoder alike."""
