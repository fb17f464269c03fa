"""Memory that compiled code and NumPy arrays share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import cython
from cython.cimports.bitskip.picture.plane import Plane, sample_shift
from cython.cimports.libc.stdlib import calloc, free

from bitskip.picture.stored import StoredPlane

if TYPE_CHECKING:
    import numpy as np

Array: TypeAlias = "np.ndarray[Any, Any]"
CACHE_LINE = 64


class Memory:
    """Zeros that start on a cache line."""

    block: cython.p_void
    start: cython.p_uchar
    size: int

    def __init__(self, size: int) -> None:
        self.size = size
        self.block = calloc(self.size + CACHE_LINE, 1)
        if not self.block:
            raise MemoryError
        padding = -cython.cast(cython.size_t, self.block) % cython.cast(cython.size_t, CACHE_LINE)
        self.start = cython.cast(cython.p_uchar, self.block) + padding

    def __dealloc__(self) -> None:
        free(self.block)

    @property
    def __array_interface__(self) -> dict[str, Any]:
        address = cython.cast(cython.size_t, self.start)
        return {"version": 3, "typestr": "|u1", "shape": (self.size,), "data": (address, False)}

    def stored(self, plane: Plane, width: int, height: int, lender: object) -> StoredPlane:
        """Of samples that lie within it."""
        size, offset = 1 << sample_shift(plane.depth), int(plane.samples - self.start)
        if (
            min(offset, width, height) < 0
            or offset + int(plane.stride) * (height - 1) + size * width > self.size
        ):
            raise ValueError("the samples are not within the memory")
        return StoredPlane(self, (height, width), size, plane.stride, offset, lender)


def address_of(array: Array) -> cython.p_void:
    return cython.cast(cython.p_void, cython.cast(cython.size_t, array.__array_interface__["data"][0]))


def aligned_zeros(rows: int, columns: int, dtype: Any) -> Array:
    import numpy as np

    return np.asarray(Memory(rows * columns * np.dtype(dtype).itemsize)).view(dtype).reshape(rows, columns)
