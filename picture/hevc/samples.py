"""The memory of a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane
from cython.cimports.libc.string import memcpy

if TYPE_CHECKING:
    from numpy.typing import NDArray

MARGIN = 64  # SIMD kernels reach this far past the end of a row, and one row past the picture


def copy_area(target: Plane, source: Plane, width: int, height: int) -> None:
    for y in range(height):
        memcpy(target.samples + y * target.stride, source.samples + y * source.stride, width)


class Samples:
    """Three planes with margins, set to 0: `planes` for kernels, and `arrays` for NumPy."""

    planes: list[Plane]
    arrays: tuple[NDArray[np.uint8], ...]

    def __init__(self, width: int, height: int) -> None:
        arrays = []
        for component in range(3):
            columns, rows = (width // 2, height // 2) if component else (width, height)
            stride = (
                columns + 2 * MARGIN - 1
            ) // MARGIN * MARGIN | MARGIN  # odd in cache lines, to use all sets
            array = np.zeros((rows + 4, stride), np.uint8)[2 : 2 + rows, :columns]
            self.planes[component].samples = cython.cast(cython.p_uchar, address_of(array))
            self.planes[component].stride = stride
            self.planes[component].depth = 8
            arrays.append(array)
        self.arrays = tuple(arrays)
