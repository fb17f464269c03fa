"""Writes the records of an ABS I slice in the standard syntax: to convert it, or to learn what ABS saves."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_8X8,
    Macroblock,
    Residual,
    is_coded,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import MAX_MACROBLOCK_BYTES, write_macroblock
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.record_sink import RecordSink
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.bitstream.h264.slice_writer import SliceOutput
from cython.cimports.bitskip.bitstream.h264.tables import INTERLEAVED_SCANS
from cython.cimports.bitskip.bitstream.h264.writing import written_bits
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.bitskip.picture.memory import address_of

from bitskip.bitstream.cabac.stuffing import zero_words
from bitskip.bitstream.nal import escape
from bitskip.picture.memory import Array

if TYPE_CHECKING:
    from bitskip.bitstream.rbsp import Bits


class Rewriter(RecordSink):
    output: SliceOutput
    ring: Macroblock
    memory: Array
    is_out_of_memory: bool

    def start(self, slice: SliceParameters, header: "Bits", qp: int, size: int) -> int:
        import numpy as np

        standard = slice[0]
        standard.abs = standard.abs_steps = 0
        self.output = SliceOutput()
        self.output.start(cython.address(standard), header, qp, 0, size)
        self.memory = np.empty((slice.width_in_mbs + 1) * cython.sizeof(Macroblock), np.uint8)
        self.ring = cython.cast(cython.pointer(Macroblock), address_of(self.memory))
        return 0

    def add(self, mb: Macroblock, around: Neighbours, residual: Residual, address: int) -> None:
        writer = cython.address(self.output.writer)
        if written_bits(writer) // 8 > self.output.size - 2 * MAX_MACROBLOCK_BYTES:
            self.grow()
            if self.is_out_of_memory:
                return
        size = writer.slice.width_in_mbs + 1
        own, neighbours = self.ring + address % size, around[0]
        own[0] = mb[0]
        own.abs_skipped = 0
        if own.kind == I_8X8 and not writer.slice.cabac and not own.is_field:
            count_interleaved(own, residual)
        if around.available & LEFT:
            neighbours.left = self.ring + (address - 1) % size
        if around.available & TOP:
            neighbours.top = self.ring + (address + 1) % size
        write_macroblock(writer, own, cython.address(neighbours), residual)

    def grow(self) -> None:
        try:
            self.output.grow()
        except MemoryError:
            self.is_out_of_memory = True

    def finish(self) -> bytes:
        """The NAL unit, escaped, with the type that its header had."""
        if self.is_out_of_memory:
            raise MemoryError
        unit, writer = escape(self.output.finish()), cython.address(self.output.writer)
        return unit + zero_words(writer.engine.bins, len(unit), 384 * writer.slice.depth * writer.macroblocks)


def count_interleaved(mb: Macroblock, residual: Residual) -> None:
    """Another scan deals an 8x8 block's levels out to other blocks of CAVLC."""
    for index in range(16):
        block, count = raster_block(index), 0
        if is_coded(mb, block):
            for place in range(16):
                count += (
                    1 if residual.luma[64 * (index >> 2) + INTERLEAVED_SCANS[16 * (index & 3) + place]] else 0
                )
        mb.total_coeff[block] = count
