"""Writes a plane straight from a picture's memory, row by row, which spares a copy of it."""

from __future__ import annotations

import os
import select
from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.picture.memory import Memory
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.errno import EAGAIN, EINTR, errno
from cython.cimports.posix.uio import iovec, writev

if TYPE_CHECKING:
    from cython.cimports.bitskip.media.rows import MOST_ROWS, Rows

    from bitskip.picture.stored import StoredPlane


def write_rows(file: int, plane: StoredPlane) -> None:
    memory, rows = cython.cast(Memory, plane.data, typecheck=True), cython.declare(iovec[MOST_ROWS])
    height = cython.declare(cython.size_t, plane.shape[0])
    size = cython.declare(cython.size_t, plane.shape[1] * plane.sample_bytes)
    stride = cython.declare(cython.size_t, plane.stride)
    first = cython.declare(cython.p_uchar, memory.start + cython.cast(cython.size_t, plane.offset))
    written = cython.declare(cython.size_t, 0)
    while written < height * size:
        y, x = written // size, written % size
        count = min(height - y, cython.cast(cython.size_t, MOST_ROWS))
        for i in range(count):
            rows[i].iov_base, rows[i].iov_len = first + (y + i) * stride, size
        rows[0].iov_base, rows[0].iov_len = first + y * stride + x, size - x
        written += write_some(file, rows, count)


def write_some(file: int, rows: Rows, count: int) -> int:
    """A pipe may take only a part."""
    with cython.nogil:
        taken = writev(file, rows, count)
        error = errno
    PyErr_CheckSignals()
    if taken >= 0:
        return taken
    if error == EAGAIN:
        select.select([], [file], [])
    elif error != EINTR:
        raise OSError(error, os.strerror(error))
    return 0
