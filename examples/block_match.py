"""A motion search in NumPy: every whole-sample shift of every macroblock. Optical flow would fit here too.

bitskip encode clip.y4m -o clip.264 --frame-decision examples/block_match.py:refined
bitskip study examples/block_match.toml clip.y4m -o match-study
"""

from itertools import product

import numpy as np

import bitskip

RANGE = 8
SHIFTS = np.array(list(product(range(-RANGE, RANGE + 1), repeat=2)))  # x and y


class BlockMatch:
    def __init__(self, use: str) -> None:
        self.use = use

    def __call__(self, frame: bitskip.Frame, info: bitskip.PictureInfo) -> bitskip.Choices | None:
        luma = np.pad(frame.y, [(0, -side % 16) for side in frame.y.shape], "edge").astype(np.int16)
        choices = None if info.kind == "I" else bitskip.Choices(vectors=self.match(luma), vector_use=self.use)
        self.previous = np.pad(luma, RANGE, "edge")
        return choices

    def match(self, luma: np.ndarray) -> np.ndarray:
        (height, width), costs = luma.shape, []
        for x, y in SHIFTS:
            errors = abs(luma - self.previous[RANGE + y :, RANGE + x :][:height, :width])
            sads = errors.reshape(-1, 16, width).sum(axis=1).reshape(height // 16, -1, 16).sum(axis=2)
            costs.append(sads + 8 * (abs(x) + abs(y)))  # long vectors cost bits
        return 4 * SHIFTS[np.argmin(costs, axis=0)]  # in quarter samples


candidates, refined, forced = map(BlockMatch, ("candidates", "refined", "forced"))
