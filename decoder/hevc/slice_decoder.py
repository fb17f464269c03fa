"""7.3.8.1: decodes the slice segments of one picture, a tree unit at a time, without the GIL."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.cabac.decoding import decoded_bits
from cython.cimports.bitskip.bitstream.fault import error_of, set_fault
from cython.cimports.bitskip.bitstream.hevc.cursor import enter_tree_unit, leave_tree_unit, starts_substream
from cython.cimports.bitskip.bitstream.hevc.parse_sao import parse_sao
from cython.cimports.bitskip.bitstream.hevc.parse_unit import align, parse_quadtree, restart_engine
from cython.cimports.bitskip.bitstream.hevc.parser import Parser, read_end
from cython.cimports.bitskip.bitstream.hevc.picture import CodedPicture, slice_of
from cython.cimports.bitskip.bitstream.hevc.record import NO_SLICE
from cython.cimports.bitskip.bitstream.trace import Trace
from cython.cimports.bitskip.picture.hevc.dispatch import choose_kernels
from cython.cimports.bitskip.picture.hevc.samples import Samples
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.hevc.loop_filters import deblock, with_offsets
from cython.cimports.bitskip.reconstruction.hevc.reconstruct import Canvas, reconstruct

from bitskip.bitstream.nal import READ_PADDING

if TYPE_CHECKING:
    from collections.abc import Container

    from numpy.typing import NDArray

    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.rbsp import BitSource

TAP_NAMES = ("coefficients", "prediction", "residual")  # in the order of Canvas.taps


class SliceDecoder:
    """`wanted` names the block data that can only be collected on the way, into `arrays`."""

    picture: CodedPicture
    samples: Samples
    arrays: dict[str, Any]
    substream_starts: NDArray[np.int32]  # the bytes where the last segment's later substreams began
    substreams: int  # how many of those there were
    factors: NDArray[np.uint8]
    parser: Parser
    canvas: Canvas

    def __init__(self, sps: Header, pps: Header, factors: NDArray[np.uint8], wanted: Container[str]) -> None:
        self.picture = CodedPicture(sps, pps, keep_levels=False)
        self.samples = Samples(self.picture.record.tools.width, self.picture.record.tools.height)
        self.factors = factors
        self.substream_starts = np.zeros_like(self.picture.scan)
        self.parser.cursor.record = cython.address(self.picture.record)
        self.canvas.record = self.parser.cursor.record
        self.canvas.planes = self.samples.planes
        self.canvas.factors = cython.cast(cython.p_uchar, address_of(factors))
        choose_kernels(cython.address(self.canvas.kernels))
        self._install_taps(wanted)

    def _install_taps(self, wanted: Container[str]) -> None:
        self.arrays = {}
        for kind, name in enumerate(TAP_NAMES):
            if name in wanted:
                self.canvas.is_tapped = True
                self.arrays[name] = tuple([np.zeros(plane.shape, np.int32) for plane in self.samples.arrays])
                for component, plane in enumerate(self.arrays[name]):
                    self.canvas.taps[kind][component] = cython.cast(cython.p_int, address_of(plane))
        if "bits" in wanted:
            self.arrays["bits"] = np.zeros(self.picture.cells.shape, np.float32)
            self.parser.bits = cython.cast(cython.p_float, address_of(self.arrays["bits"]))

    @property
    def order(self) -> int:
        """Of the next tree unit, in the tile scan."""
        return self.parser.cursor.order

    def move_to(self, address: int) -> None:
        """Goes on at this tree unit. Going back forgets those in between."""
        cursor = cython.address(self.parser.cursor)
        order = cython.declare(cython.int, self.picture.order_of(address))
        for undone in range(order, cursor.order):
            cursor.record.tree_units[cursor.record.scan[undone]].slice.address = NO_SLICE
        cursor.order = order

    def missing(self) -> list[int]:
        """The addresses of the tree units that are not decoded."""
        record = self.canvas.record
        return [
            i for i in range(record.rows * record.columns) if record.tree_units[i].slice.address == NO_SLICE
        ]

    def decode(self, header: Header, source: BitSource, trace: Trace | None) -> None:
        """Moves the source past the slice data. A dependent segment must follow a whole one."""
        parser, address = cython.address(self.parser), header.slice_segment_address
        self.move_to(address)
        if not header.dependent_slice_segment_flag:
            parser.cursor.slice = slice_of(header, self.picture.pps, address)
        data = cython.declare(bytes, source.rbsp + READ_PADDING)
        parser.engine.data, parser.engine.size = data, len(source.rbsp)
        parser.fault.reason = cython.NULL
        parser.trace = cython.NULL
        if trace is not None:
            parser.trace = cython.address(cython.cast(Trace, trace).log)
        parser.unit_start = source.position
        stop_bit = cython.declare(cython.int, source.end)
        starts = cython.cast(cython.p_int, address_of(self.substream_starts))
        with cython.nogil:
            self._decode_segment(stop_bit, starts)
        if parser.fault.reason != cython.NULL:
            error = error_of(cython.address(parser.fault))
            error.macroblock = parser.cursor.record.scan[min(parser.cursor.order, len(self.picture.scan) - 1)]
            raise error
        source.position = decoded_bits(cython.address(parser.engine))

    def _decode_tree_unit(self, stop_bit: int) -> bool:
        """True at the end of the segment or at a fault, which leaves the tree unit undecoded."""
        parser = cython.address(self.parser)
        cursor, fault = cython.address(parser.cursor), cython.address(parser.fault)
        square, address = (
            enter_tree_unit(cursor, cython.address(parser.contexts)),
            cursor.record.scan[cursor.order],
        )
        if parser.trace != cython.NULL:
            parser.trace.macroblock = address
        parse_sao(parser, address)
        parse_quadtree(parser, square)
        is_last = read_end(parser, b"end_of_slice_segment_flag")
        if decoded_bits(cython.address(parser.engine)) > stop_bit + 1:
            fault.reason = cython.NULL  # the cause of whatever else went wrong here
            set_fault(fault, b"the slice data ends too early", cython.NULL, stop_bit)
        if fault.reason != cython.NULL:
            cursor.record.tree_units[address].slice.address = NO_SLICE
            return True
        reconstruct(cython.address(self.canvas), square)
        leave_tree_unit(cursor, cython.address(parser.contexts))
        return is_last

    def _decode_segment(self, stop_bit: int, starts: cython.p_int) -> None:
        parser = cython.address(self.parser)
        record, engine, fault = (
            parser.cursor.record,
            cython.address(parser.engine),
            cython.address(parser.fault),
        )
        self.substreams = 0
        restart_engine(parser, parser.unit_start >> 3)
        while fault.reason == cython.NULL and not self._decode_tree_unit(stop_bit):
            if parser.cursor.order == record.rows * record.columns:
                set_fault(
                    fault,
                    b"the slice runs past the picture",
                    b"end_of_slice_segment_flag",
                    decoded_bits(engine),
                )
            elif starts_substream(record, parser.cursor.order):
                if not read_end(parser, b"end_of_subset_one_bit"):
                    set_fault(
                        fault, b"the tile or row does not end", b"end_of_subset_one_bit", decoded_bits(engine)
                    )
                starts[self.substreams] = align(parser, b"byte_alignment")
                restart_engine(parser, starts[self.substreams])
                self.substreams += 1

    def finish(self) -> tuple[NDArray[np.uint8], ...]:
        """Runs the loop filters, and returns the planes before cropping."""
        with cython.nogil:
            deblock(cython.address(self.canvas))
        return with_offsets(cython.address(self.canvas), self.samples).arrays
