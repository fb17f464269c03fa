"""Rewrites an ABS I slice in the standard order as it is decoded. All but the modes is copied bit for bit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import I_4X4, I_PCM
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import write_luma_modes
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.bitstream.reader import bits_at
from cython.cimports.bitskip.bitstream.writer import (
    WRITER_SLACK,
    BitWriter,
    start_writing,
    write_alignment_zeros,
    write_bits,
    write_trailing_bits,
)
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.libc.stdint import uint8_t

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.abs.splicer import MAX_GROWTH, PCM_TYPE_BITS

    from bitskip.decoder.h264.coded_slice import CodedSlice


class Splicer:
    writer: BitWriter
    copied: int

    def __init__(self, coded: CodedSlice) -> None:
        self.rbsp, self.source, self.end = coded.rbsp, coded.rbsp, coded.end
        size = len(coded.rbsp) + MAX_GROWTH * coded.sets.sequence.macroblock_count + WRITER_SLACK
        self.memory = np.empty(size, np.uint8)
        start_writing(
            cython.address(self.writer), cython.cast(cython.pointer(uint8_t), address_of(self.memory))
        )

    def copy_to(self, end: int) -> None:
        while self.copied < end:
            count = min(end - self.copied, 56)
            write_bits(cython.address(self.writer), count, bits_at(self.source, self.copied) >> (64 - count))
            self.copied += count

    def add_macroblock(self, parser: SliceParser, levels_end: int) -> None:
        """Once it is decoded. `levels_end` is where its ABS modes began."""
        if parser.mb.kind == I_4X4:
            mb = parser.mb[0]
            mb.abs_skipped = 0
            self.copy_to(parser.modes_position)
            write_luma_modes(cython.address(self.writer), cython.address(mb), cython.address(parser.around))
            self.copy_to(levels_end)
            self.copied = parser.reader.position
        elif parser.mb.kind == I_PCM:
            self.copy_to(parser.layer_position + PCM_TYPE_BITS)
            write_alignment_zeros(cython.address(self.writer))
            self.copied = (self.copied + 7) & ~7

    def finish(self) -> bytes:
        """The unescaped unit, still with its ABS type."""
        self.copy_to(self.end)
        write_trailing_bits(cython.address(self.writer))
        return self.memory[: self.writer.position >> 3].tobytes()
