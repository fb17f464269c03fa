"""Syntax elements as the real parsers meet them. Each starts where the one before it ends."""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.stdlib import free, realloc

if TYPE_CHECKING:
    from collections.abc import Container

    from cython.cimports.bitskip.bitstream.trace import TraceEntry, TraceLog

# `bit` is the offset in the unescaped NAL unit, `bits` a string of 0 and 1, `macroblock` an address or None.
# Under CABAC an element's bits are those that the arithmetic decoder took in for it, which may be none.
SyntaxElement = namedtuple("SyntaxElement", "name bit length bits value macroblock")


def element_at(
    rbsp: bytes, name: str, start: int, end: int, value: int | None, macroblock: int | None = None
) -> SyntaxElement:
    start, end = min(start, 8 * len(rbsp)), min(end, 8 * len(rbsp))
    marked = int.from_bytes(b"\1" + rbsp[start >> 3 : (end + 7) >> 3], "big")
    first = len("0b1") + (start & 7)
    return SyntaxElement(
        name, start, end - start, bin(marked)[first : first + end - start], value, macroblock
    )


def trailing_elements(rbsp: bytes, start: int) -> list[SyntaxElement]:
    """What follows the last syntax element: the stop bit, alignment, and any padding."""
    return (
        [element_at(rbsp, "rbsp_trailing_bits", start, 8 * len(rbsp), None)] if start < 8 * len(rbsp) else []
    )


def log_element(log: TraceLog, name: bytes, end: int, value: int) -> None:
    if log.count == log.capacity:
        capacity = 2 * cython.cast(cython.size_t, log.capacity) + 1024
        grown = (
            realloc(log.entries, capacity * cython.sizeof(TraceEntry)) if capacity < 1 << 30 else cython.NULL
        )
        if grown == cython.NULL:
            log.out_of_memory = True
            return
        log.entries = cython.cast(cython.pointer[TraceEntry], grown)
        log.capacity = capacity
    entry = log.entries + log.count
    entry.name = name
    entry.start = log.position
    entry.end = max(end, log.position)
    entry.macroblock = log.macroblock
    entry.value = value
    log.position = entry.end
    log.count += 1


class Trace:
    """Owns the log that a compiled parser writes for one NAL unit, from bit `start` on."""

    log: TraceLog

    def __init__(self, start: int) -> None:
        self.log.position = start
        self.log.macroblock = -1

    def __dealloc__(self) -> None:
        free(self.log.entries)

    @property
    def end(self) -> int:
        return self.log.position

    def elements(self, rbsp: bytes, macroblocks: Container[int] | None = None) -> list[SyntaxElement]:
        """Those outside any macroblock, and those of the chosen macroblocks (all, for None)."""
        if self.log.out_of_memory:
            raise MemoryError
        found = []
        for index in range(self.log.count):
            entry = self.log.entries + index
            address = entry.macroblock if entry.macroblock >= 0 else None
            if address is None or macroblocks is None or address in macroblocks:
                found.append(
                    element_at(rbsp, entry.name.decode(), entry.start, entry.end, entry.value, address)
                )
        return found
