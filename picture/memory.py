"""NumPy arrays as memory for compiled code."""

from typing import Any

import cython
import numpy as np

Array = np.ndarray[Any, Any]
CACHE_LINE = 64


def address_of(array: Array) -> cython.p_void:
    return cython.cast(cython.p_void, cython.cast(cython.size_t, array.__array_interface__["data"][0]))


def aligned_zeros(rows: int, columns: int, dtype: Any) -> Array:
    memory = np.zeros(rows * columns + CACHE_LINE, dtype)
    start = (CACHE_LINE - memory.ctypes.data % CACHE_LINE) // memory.itemsize
    return memory[start : start + rows * columns].reshape(rows, columns)
