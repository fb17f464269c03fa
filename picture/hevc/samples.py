"""The memory of a picture."""

from __future__ import annotations

from cython.cimports.bitskip.picture.hevc.kernels import Planes
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample_shift
from cython.cimports.libc.string import memcpy

from bitskip.picture.frame import sample_type
from bitskip.picture.memory import CACHE_LINE, Array, aligned_zeros

# How far kernels may reach outside a plane. To the left they reach into the margin of the row before.
RIGHT_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 48, 3, 9


def copy_area(target: Plane, source: Plane, width: int, height: int) -> None:
    for y in range(height):
        memcpy(at(target, 0, y).samples, at(source, 0, y).samples, width << sample_shift(source.depth))


class Samples:
    """Three planes with margins, set to 0: `planes` for kernels, and `arrays` for NumPy."""

    planes: Planes
    arrays: tuple[Array, ...]

    def __init__(self, width: int, height: int, luma_depth: int, chroma_depth: int) -> None:
        arrays = []
        for component in range(3):
            columns, rows = (width // 2, height // 2) if component else (width, height)
            depth = chroma_depth if component else luma_depth
            line = CACHE_LINE >> sample_shift(depth)
            stride = ((columns + RIGHT_MARGIN + line - 1) // line | 1) * line  # odd, to use all cache sets
            memory = aligned_zeros(TOP_MARGIN + rows + BOTTOM_MARGIN, stride, sample_type(depth))
            arrays.append(memory[TOP_MARGIN : TOP_MARGIN + rows, :columns])
            self.planes[component] = plane_over(address_of(arrays[component]), stride, depth)
        self.arrays = tuple(arrays)
