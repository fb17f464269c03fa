# Compiled, so that it can call the bit reader.
