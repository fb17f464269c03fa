"""Searches a byte stream for 00 00 xx, on which start codes and emulation prevention rest."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.string import memchr, memcpy

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.markers import Bytes


def find_marker(data: Bytes, start: int, size: int, lowest: int, highest: int) -> int:
    """The first place with two zeros and then a byte in the range, or -1."""
    while start + 2 < size:
        zero = cython.cast(Bytes, memchr(data + start, 0, size - 2 - start))
        if zero == cython.NULL:
            break
        if zero[1] == 0 and lowest <= zero[2] <= highest:
            return zero - data
        start = zero - data + 1
    return -1


def end_of_unit(stream: bytearray, start: int) -> int:
    """B.2: where 00 00 00 or 00 00 01 comes next, or -1."""
    return find_marker(stream, max(start, 0), len(stream), 0, 1)


def unescape(data: bytes) -> bytes:
    """7.4.1: drops emulation prevention bytes."""
    source, size = cython.declare(Bytes, data), len(data)
    marker = find_marker(source, 0, size, 3, 3)
    if marker < 0:
        return data
    plain = bytearray(size)
    target = cython.declare(cython.p_char, plain)
    start = kept = 0
    while marker >= 0:
        memcpy(target + kept, source + start, marker + 2 - start)
        kept, start = kept + marker + 2 - start, marker + 3
        marker = find_marker(source, start, size, 3, 3)
    memcpy(target + kept, source + start, size - start)
    return target[: kept + size - start]
