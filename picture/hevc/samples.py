"""The memory of a picture."""

from __future__ import annotations

import cython
from cython.cimports.bitskip.picture.hevc.kernels import Planes
from cython.cimports.bitskip.picture.memory import Memory
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample_shift
from cython.cimports.libc.string import memcpy

from bitskip.picture.memory import CACHE_LINE, Array
from bitskip.picture.stored import StoredPlane

# How far kernels may reach outside a plane. To the left they reach into the margin of the row before.
RIGHT_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 48, 3, 9


def copy_area(target: Plane, source: Plane, width: int, height: int) -> None:
    for y in range(height):
        memcpy(at(target, 0, y).samples, at(source, 0, y).samples, width << sample_shift(source.depth))


class Samples:
    """Three planes with margins, set to 0: `planes` for kernels, and `arrays` for NumPy."""

    planes: Planes
    memories: list[Memory]
    arrays: tuple[Array, ...]

    def __init__(self, width: int, height: int, luma_depth: int, chroma_depth: int) -> None:
        self.memories = []
        for component in range(3):
            columns, rows = (width // 2, height // 2) if component else (width, height)
            depth = chroma_depth if component else luma_depth
            line = CACHE_LINE >> sample_shift(depth)
            stride = ((columns + RIGHT_MARGIN + line - 1) // line | 1) * line  # odd, to use all cache sets
            memory = Memory((TOP_MARGIN + rows + BOTTOM_MARGIN) * stride << sample_shift(depth))
            self.memories.append(memory)
            self.planes[component] = at(plane_over(memory.start, stride, depth), 0, TOP_MARGIN)
        self.arrays = tuple([plane.as_array() for plane in self.lent(0, 0, width, height, None)])

    def lent(self, left: int, top: int, right: int, bottom: int, lender: object) -> list[StoredPlane]:
        """Y, Cb and Cr within a window of luma samples, where they lie."""
        planes = []
        for component in range(3):
            shift, memory = min(component, 1), cython.cast(Memory, self.memories[component])
            first = at(self.planes[component], left >> shift, top >> shift)
            planes.append(memory.stored(first, (right - left) >> shift, (bottom - top) >> shift, lender))
        return planes
