"""7.3.4: the memory, the start and the end of a slice that is being written, and the way back in it."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.encoding import encode_terminate, start_encoding
from cython.cimports.bitskip.bitstream.h264.abs.tables import start_rank_contexts
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    CONTEXT_COUNT,
    MvdSizes,
    States,
    start_contexts,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import MAX_MACROBLOCK_BYTES
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.bitstream.h264.slice_writer import Checkpoint
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter, written_bits
from cython.cimports.bitskip.bitstream.writer import start_writing, write_bits, write_trailing_bits, write_ue
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.libc.string import memcpy

from bitskip.picture.memory import Array

if TYPE_CHECKING:
    from bitskip.bitstream.rbsp import Bits


class SliceOutput:
    """Owns a `SliceWriter`, for one slice after another. Its counts of bits and bins add up over them."""

    writer: SliceWriter
    slice: SliceParameters
    states: States
    memory: Array
    ring: Array
    size: int

    def start(self, slice: SliceParameters, header: "Bits", qp: int, cabac_init_idc: int, size: int) -> int:
        """`qp` is the header's QP'Y. All macroblocks but the last must stay within `size` bytes together."""
        import numpy as np

        writer, bits = cython.address(self.writer), cython.address(self.writer.bits)
        self.slice = slice[0]
        self.size = header.length // 8 + size + 2 * MAX_MACROBLOCK_BYTES
        self.memory = np.empty(self.size, np.uint8)
        start_writing(bits, cython.cast(cython.p_uchar, address_of(self.memory)))
        for index, byte in enumerate(header.to_bytes()):
            count = min(header.length - 8 * index, 8)
            write_bits(bits, count, byte >> (8 - count))
        writer.slice, writer.states = cython.address(self.slice), self.states
        writer.qp, writer.qp_delta, writer.skip_run, writer.macroblocks = qp, 0, 0, 0
        if slice.cabac:
            ones = cython.cast(cython.int, -bits.position & 7)
            write_bits(bits, ones, (1 << ones) - 1)
            start_contexts(self.states, slice.list_count, cabac_init_idc, qp - qp_bd_offset(slice.depth))
            if slice.abs_steps:
                start_rank_contexts(self.states)
            writer.engine.data, writer.engine.size = bits.data, bits.position >> 3
            start_encoding(cython.address(writer.engine))
            self.ring = np.empty((slice.width_in_mbs + 1) * cython.sizeof(MvdSizes), np.uint8)
            writer.mvd_ring = cython.cast(cython.pointer(MvdSizes), address_of(self.ring))
        return 0

    def grow(self) -> int:
        """Doubles the memory. Checkpoints do not outlive this."""
        import numpy as np

        self.memory = np.concatenate((self.memory, self.memory))
        self.size *= 2
        self.writer.bits.data = self.writer.engine.data = cython.cast(cython.p_uchar, address_of(self.memory))
        return 0

    def finish(self) -> bytes:
        """The slice's NAL unit, not yet escaped."""
        writer = cython.address(self.writer)
        if self.slice.cabac:
            encode_terminate(cython.address(writer.engine), True)
        else:
            if writer.skip_run:
                write_ue(cython.address(writer.bits), writer.skip_run)
            write_trailing_bits(cython.address(writer.bits))
        return self.memory[: written_bits(writer) >> 3].tobytes()


def set_checkpoint(checkpoint: Checkpoint, writer: SliceWriter) -> None:
    checkpoint.writer = writer[0]
    if writer.slice.cabac:
        memcpy(checkpoint.states, writer.states, CONTEXT_COUNT)
        checkpoint.last_byte = writer.engine.data[writer.engine.size - 1]


def roll_back(writer: SliceWriter, checkpoint: Checkpoint) -> None:
    writer[0] = checkpoint.writer
    if writer.slice.cabac:
        memcpy(writer.states, checkpoint.states, CONTEXT_COUNT)
        end = writer.engine.data + writer.engine.size - 1
        if end[0] != checkpoint.last_byte:  # the engine has carried into the earlier bytes since, once
            while end[0] == 0:
                end[0] = 255
                end -= 1
            end[0] -= 1
