"""A decision of your own: try the modes that run along each block's edges, and spend bits where it is calm.

bitskip encode clip.y4m -o clip.abs --keyint 1 --frame-decision examples/gradient_decision.py:decide
"""

import numpy as np

import bitskip

# The direction of each Intra 4x4 mode, in degrees clockwise from horizontal. DC has none.
DIRECTIONS = np.array([90, 0, np.nan, 135, 45, 63, 27, 117, 153])


def block_sums(values: np.ndarray, size: int) -> np.ndarray:
    rows, columns = values.shape[0] // size, values.shape[1] // size
    return values[: rows * size, : columns * size].reshape(rows, size, columns, size).sum(axis=(1, 3))


def decide(frame: bitskip.Frame) -> bitskip.Choices:
    down, across = np.gradient(frame.y.astype(float))
    gradient = (
        np.degrees(np.arctan2(block_sums(2 * across * down, 4), block_sums(across**2 - down**2, 4))) / 2
    )
    away = (DIRECTIONS - gradient[..., None]) % 180 - 90  # edges lie at right angles to the gradient
    modes = abs(away) < 35
    modes[..., 2] = True

    busy = block_sums(np.hypot(across, down), 16) > 2000
    return bitskip.Choices(modes_4x4=modes, qp_offset=np.where(busy, 2, -2))
