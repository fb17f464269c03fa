"""Syntax elements as the real parsers meet them. Each starts where the one before it ends."""

from __future__ import annotations

import struct
from collections import namedtuple
from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.stdlib import free, realloc

if TYPE_CHECKING:
    from collections.abc import Container, Iterator

    from cython.cimports.bitskip.bitstream.trace import MAX_NAMES, NEW_MACROBLOCK, TraceEntry, TraceLog

# `bit` is the offset in the unescaped NAL unit, `bits` a string of 0 and 1, `macroblock` an address or None.
# Under CABAC an element's bits are those that the arithmetic decoder took in for it, which may be none.
SyntaxElement = namedtuple("SyntaxElement", "name bit length bits value macroblock")
# Elements in a row with one macroblock, from bit `start` to `end`. `entries` has an ENTRY for each.
Run = namedtuple("Run", "macroblock start end entries")
ENTRY = struct.Struct("=iHH")  # as TraceEntry


def _bits(rbsp: bytes, start: int, end: int) -> str:
    covering = rbsp[start >> 3 : (end + 7) >> 3]
    return format(int.from_bytes(covering, "big"), f"0{8 * len(covering)}b")[start & 7 :][: end - start]


def element_at(rbsp: bytes, name: str, start: int, end: int, value: int | None) -> SyntaxElement:
    start, end = min(start, 8 * len(rbsp)), min(end, 8 * len(rbsp))
    return SyntaxElement(name, start, end - start, _bits(rbsp, start, end), value, None)


def trailing_elements(rbsp: bytes, start: int) -> list[SyntaxElement]:
    """What follows the last syntax element: the stop bit, alignment, and any padding."""
    return (
        [element_at(rbsp, "rbsp_trailing_bits", start, 8 * len(rbsp), None)] if start < 8 * len(rbsp) else []
    )


def log_element(log: TraceLog, name: cython.p_const_char, end: int, value: int) -> None:
    if log.position == log.end and end > log.end:
        return  # CABAC reads on past a cut-off end, until the macroblock is done
    if log.macroblock != log.logged_macroblock:
        log.logged_macroblock = log.macroblock
        append_entry(log, NEW_MACROBLOCK, 0, log.macroblock)
    number = 0  # names are literals, so they are few, and their addresses tell them apart
    while number < log.name_count and log.names[number] != name:
        number += 1
    if number == MAX_NAMES:
        log.out_of_memory = True
        return
    log.names[number] = name
    log.name_count = max(log.name_count, number + 1)
    length = min(max(min(end, log.end) - log.position, 0), 0xFFFF)
    append_entry(log, number, length, value)
    log.position += length


def append_entry(log: TraceLog, name: int, length: int, value: int) -> None:
    if log.count == log.capacity:
        capacity = 2 * cython.cast(cython.size_t, log.capacity) + 64
        size = capacity * cython.sizeof(TraceEntry)
        grown = realloc(log.entries, size) if capacity < 1 << 30 else cython.NULL
        if grown == cython.NULL:
            log.out_of_memory = True
            return
        log.entries = cython.cast(cython.pointer[TraceEntry], grown)
        log.capacity = capacity
    entry = log.entries + log.count
    entry.name, entry.length, entry.value = name, length, value
    log.count += 1


class Trace:
    """Owns the log that a compiled parser writes for the slice data of one NAL unit, from bit `start` on.

    It shows what lies outside any macroblock, and the chosen `macroblocks` (all, for None).
    """

    log: TraceLog

    def __init__(self, rbsp: bytes, start: int, macroblocks: Container[int] | None) -> None:
        self.rbsp, self.start, self.macroblocks = rbsp, start, macroblocks
        self.log.position, self.log.end = min(start, 8 * len(rbsp)), 8 * len(rbsp)
        self.log.macroblock = self.log.logged_macroblock = -1

    def __dealloc__(self) -> None:
        free(self.log.entries)

    @property
    def end(self) -> int:
        return self.log.position

    @property
    def names(self) -> list[str]:
        return [self.log.names[number].decode() for number in range(self.log.name_count)]

    def runs(self) -> Iterator[Run]:
        if self.log.out_of_memory:
            raise MemoryError
        first = 0
        address = -1
        start = end = self.start
        for index in range(self.log.count + 1):
            if index < self.log.count and self.log.entries[index].name != NEW_MACROBLOCK:
                end += self.log.entries[index].length
                continue
            if index > first and (address < 0 or self.macroblocks is None or address in self.macroblocks):
                size = (index - first) * cython.sizeof(TraceEntry)
                entries = cython.cast(cython.p_char, self.log.entries + first)[:size]
                yield Run(address if address >= 0 else None, start, end, entries)
            if index < self.log.count:
                first, start, address = index + 1, end, self.log.entries[index].value

    def __iter__(self) -> Iterator[SyntaxElement]:
        names = self.names
        for run in self.runs():
            run_bits, offset = _bits(self.rbsp, run.start, run.end), 0
            for value, length, name in ENTRY.iter_unpack(run.entries):
                bits = run_bits[offset : offset + length]
                yield SyntaxElement(names[name], run.start + offset, length, bits, value, run.macroblock)
                offset += length
