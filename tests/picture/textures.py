"""Blocks of samples that stress kernels: noise, extremes, patterns and gentle slopes."""

import numpy as np
from hypothesis import strategies as st

generators = st.integers(0, 2**32).map(np.random.default_rng)


def texture(rng, height, width, depth=8):
    top = (1 << depth) - 1
    y, x = np.mgrid[:height, :width]
    match rng.integers(6):
        case 0:
            values = rng.integers(0, top + 1, (height, width))
        case 1:
            values = top * rng.integers(0, 2, (height, width))
        case 2:
            values = top * (rng.integers(0, 2, height)[y] ^ rng.integers(0, 2, width)[x])
        case 3:
            values = np.full((height, width), top * rng.integers(2))
        case 4:  # the signs of the six-tap filter, which drive its sums to their limits
            values = top * (
                ((x + rng.integers(3)) % 3 == 0) ^ ((y + rng.integers(3)) % 3 == 0) ^ rng.integers(2)
            )
        case _:
            values = (
                rng.integers(top + 1) + rng.integers(-3, 4) * (x // 4) + rng.integers(-4, 5, (height, width))
            )
    return values.clip(0, top).astype(np.uint8 if depth == 8 else np.uint16)
