"""What is known so far about the picture being decoded.

The standard has many rules for when a neighbour is "available". In an intra picture they come to one: it
was decoded earlier, in the same slice. So a slice starts with no memory, and asks only what it remembers.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bitskip.conformance.reference.headers import SequenceParameters, Slice
from bitskip.picture.frame import Frame

Block = NDArray[np.int64]  # indexed [y, x]

Y, CB, CR = 0, 1, 2
UNAVAILABLE = -1


@dataclass(frozen=True)
class Macroblock:
    """What the deblocking filter needs to know."""

    slice: Slice
    qp: int
    transform_size: int  # of luma


class Picture:
    """Positions are (x, y) of a block's top left sample, in its own plane."""

    def __init__(self, sequence: SequenceParameters) -> None:
        self.sequence = sequence
        luma, chroma = (sequence.height, sequence.width), (sequence.height // 2, sequence.width // 2)
        self.planes = [np.zeros(shape, np.int64) for shape in (luma, chroma, chroma)]
        self.macroblocks: dict[tuple[int, int], Macroblock] = {}

    def start_slice(self, slice_: Slice) -> None:
        self.slice = slice_
        self.available = [np.zeros(plane.shape, bool) for plane in self.planes]
        self.modes: dict[tuple[int, int], int] = {}  # of each 4x4 luma block
        self.total_coeff: list[dict[tuple[int, int], int]] = [{}, {}, {}]  # of each 4x4 block, by plane

    def sample(self, plane: int, x: int, y: int) -> int:
        height, width = self.planes[plane].shape
        if 0 <= x < width and 0 <= y < height and self.available[plane][y, x]:
            return int(self.planes[plane][y, x])
        return UNAVAILABLE

    def store(self, plane: int, x: int, y: int, block: Block) -> None:
        area = np.s_[y : y + len(block), x : x + len(block)]
        self.planes[plane][area] = block.clip(0, 255)
        self.available[plane][area] = True

    def is_whole(self) -> bool:
        return 256 * len(self.macroblocks) == self.planes[Y].size

    def cropped(self) -> Frame:
        left, right, top, bottom = self.sequence.crop
        right, bottom = self.sequence.width - right, self.sequence.height - bottom
        y, cb, cr = (
            plane[top // step : bottom // step, left // step : right // step].astype(np.uint8)
            for plane, step in zip(self.planes, (1, 2, 2), strict=True)
        )
        return Frame(y, cb, cr)
