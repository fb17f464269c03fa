"""7.3.8.1: decodes slice segments a tree unit at a time, and filters whole rows, without the GIL."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.cabac.decoding import decoded_bits
from cython.cimports.bitskip.bitstream.fault import error_of, set_fault
from cython.cimports.bitskip.bitstream.hevc.cursor import enter_tree_unit, leave_tree_unit, starts_substream
from cython.cimports.bitskip.bitstream.hevc.motion.temporal import keep_motion
from cython.cimports.bitskip.bitstream.hevc.parse.parser import Parser, read_end
from cython.cimports.bitskip.bitstream.hevc.parse.sao import parse_sao
from cython.cimports.bitskip.bitstream.hevc.parse.unit import align, parse_quadtree, restart_engine
from cython.cimports.bitskip.bitstream.hevc.picture import CodedPicture, slice_of
from cython.cimports.bitskip.bitstream.hevc.record import NO_SLICE, Square
from cython.cimports.bitskip.bitstream.trace import Trace
from cython.cimports.bitskip.decoder.hevc.block_export import BlockExport
from cython.cimports.bitskip.decoder.hevc.slice_setup import picture_of, set_lists, set_slots, set_weights
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.hevc.canvas import Canvas, clear_strengths, open_canvas
from cython.cimports.bitskip.reconstruction.hevc.deblocking import STRIPE, deblock_stripe
from cython.cimports.bitskip.reconstruction.hevc.inter import References, predict_inter
from cython.cimports.bitskip.reconstruction.hevc.offsets import offset_row
from cython.cimports.bitskip.reconstruction.hevc.picture_buffer import Picture
from cython.cimports.bitskip.reconstruction.hevc.reconstruct import reconstruct
from cython.cimports.bitskip.reconstruction.hevc.strengths import mark_edges
from cython.cimports.bitskip.reconstruction.progress import await_lines, publish_lines

from bitskip.bitstream.nal import READ_PADDING

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.decoder.hevc.picture_job import PictureJob
    from bitskip.decoder.hevc.segment import Segment
    from bitskip.picture.memory import Array


class SliceDecoder:
    """Serves one picture of an SPS after another. The job keeps alive all that it points into."""

    coded: CodedPicture
    parser: Parser
    canvas: Canvas
    references: References
    picture: Picture
    collocated: Picture
    export: BlockExport
    memory: object
    starts: Array  # the bits where the last segment's substreams began
    substreams: int
    whole_units: int  # before the first that is not decoded, in raster order
    deblocked_lines: int
    finished_rows: int

    def __init__(self, sps: Header, pps: Header) -> None:
        self.coded = CodedPicture(sps, pps, keep_levels=False)
        self.starts = np.zeros_like(self.coded.scan)
        self.parser.cursor.record = cython.address(self.coded.record)
        self.memory = open_canvas(cython.address(self.canvas), self.parser.cursor.record)

    def start(self, job: PictureJob, export: BlockExport | None) -> None:
        self.coded.reset(job.parameters.pps)
        self.picture, self.export = picture_of(job.picture), export
        self.canvas.planes = self.picture.planes
        self.canvas.factors = cython.cast(cython.p_uchar, address_of(job.parameters.factors))
        clear_strengths(cython.address(self.canvas))
        self.parser.inter.own = cython.address(self.picture.motion)
        set_slots(
            cython.address(self.references),
            cython.address(self.picture.motion),
            job.references,
            job.output_count,
        )
        self.parser.cursor.order = self.whole_units = self.deblocked_lines = self.finished_rows = 0
        self.canvas.is_tapped, self.parser.bits = False, cython.NULL
        if self.export is not None:
            self.export.attach(cython.address(self.canvas), cython.address(self.parser))

    def stop(self) -> None:
        self.export = None

    @property
    def order(self) -> int:
        """Of the next tree unit, in the tile scan."""
        return self.parser.cursor.order

    def missing(self) -> list[int]:
        """The addresses of the tree units that are not decoded."""
        record = self.canvas.record
        count = record.rows * record.columns
        return [i for i in range(self.whole_units, count) if record.tree_units[i].slice.address == NO_SLICE]

    def decode(self, job: PictureJob, segment: Segment, limit: int, trace: Trace | None) -> list[int]:
        """Up to the order `limit` at most. Returns the bits where substreams start, and moves the source on.

        The segment must not start before `order`, and a dependent one must follow a whole one.
        """
        parser, source = cython.address(self.parser), segment.source
        parser.cursor.order = self.coded.order_of(segment.header.slice_segment_address)
        if not segment.header.dependent_slice_segment_flag:
            self._take_header(job, segment)
        data = cython.declare(bytes, source.rbsp + READ_PADDING)
        parser.engine.data, parser.engine.size = data, len(source.rbsp)
        parser.fault.reason = cython.NULL
        parser.trace = cython.address(cython.cast(Trace, trace).log) if trace is not None else cython.NULL
        parser.unit_start = source.position
        stop_bit, end = cython.declare(cython.int, source.end), cython.declare(cython.int, limit)
        starts = cython.cast(cython.p_int, address_of(self.starts))
        with cython.nogil:
            self._decode_segment(stop_bit, end, starts)
        if parser.fault.reason != cython.NULL:
            error = error_of(cython.address(parser.fault))
            error.macroblock = parser.cursor.record.scan[min(parser.cursor.order, len(self.coded.scan) - 1)]
            raise error
        source.position = decoded_bits(cython.address(parser.engine))
        return self.starts[: self.substreams].tolist()

    def filter_rest(self) -> None:
        """Of a picture with holes. It is not published yet."""
        with cython.nogil:
            self._filter(self.canvas.record.tools.height)

    def _take_header(self, job: PictureJob, segment: Segment) -> None:
        header, inter = segment.header, cython.address(self.parser.inter)
        self.parser.cursor.slice = slice_of(header, self.coded.pps, header.slice_segment_address)
        set_lists(inter, segment, job.references, job.output_count)
        set_weights(cython.address(self.references), segment, self.coded.sps)
        self.collocated, inter.collocated = cython.NULL, cython.NULL
        if segment.lists and header.slice_temporal_mvp_enabled_flag:
            slot = segment.lists[1 - header.collocated_from_l0_flag][header.collocated_ref_idx]
            self.collocated = self.references.pictures[slot]
            inter.collocated = cython.address(self.collocated.motion)

    def _decode_segment(self, stop_bit: int, limit: int, starts: cython.p_int) -> None:
        parser = cython.address(self.parser)
        record = parser.cursor.record
        engine = cython.address(parser.engine)
        fault = cython.address(parser.fault)
        starts[0], self.substreams = parser.unit_start, 1
        restart_engine(parser, parser.unit_start >> 3)
        while fault.reason == cython.NULL and not self._decode_tree_unit(stop_bit):
            if parser.cursor.order == record.rows * record.columns:
                set_fault(
                    fault,
                    b"the slice runs past the picture",
                    b"end_of_slice_segment_flag",
                    decoded_bits(engine),
                )
            elif parser.cursor.order == limit:
                set_fault(fault, b"two slices overlap", b"end_of_slice_segment_flag", decoded_bits(engine))
            elif starts_substream(record, parser.cursor.order):
                if not read_end(parser, b"end_of_subset_one_bit"):
                    set_fault(
                        fault, b"the tile or row does not end", b"end_of_subset_one_bit", decoded_bits(engine)
                    )
                byte = align(parser, b"byte_alignment")
                restart_engine(parser, byte)
                starts[self.substreams] = 8 * byte
                self.substreams += 1

    def _decode_tree_unit(self, stop_bit: int) -> bool:
        """True at the end of the segment or at a fault, which leaves the tree unit undecoded."""
        parser = cython.address(self.parser)
        cursor, fault = cython.address(parser.cursor), cython.address(parser.fault)
        tree = enter_tree_unit(cursor, cython.address(parser.contexts))
        address = cursor.record.scan[cursor.order]
        if self.collocated:
            await_lines(cython.address(self.collocated.progress), tree.y + (1 << tree.log2))
        if parser.trace != cython.NULL:
            parser.trace.macroblock = address
        parse_sao(parser, address)
        parse_quadtree(parser, tree)
        is_last = read_end(parser, b"end_of_slice_segment_flag")
        if decoded_bits(cython.address(parser.engine)) > stop_bit + 1:
            fault.reason = cython.NULL  # the cause of whatever else went wrong here
            set_fault(fault, b"the slice data ends too early", cython.NULL, stop_bit)
        if fault.reason != cython.NULL:
            cursor.record.tree_units[address].slice.address = NO_SLICE
            return True
        self._reconstruct(tree, address)
        leave_tree_unit(cursor, cython.address(parser.contexts))
        self._filter_whole_rows()
        return is_last

    def _reconstruct(self, tree: Square, address: int) -> None:
        canvas = cython.address(self.canvas)
        keep_motion(canvas.record, cython.address(self.picture.motion))
        predict_inter(canvas, cython.address(self.references))
        reconstruct(canvas, tree)
        mark_edges(canvas, address)
        if self.export is not None:
            self.export.add_motion(canvas.record)

    def _filter_whole_rows(self) -> None:
        """Their last stripe waits for the next row, whose intra blocks predict from it unfiltered."""
        record, before = self.canvas.record, self.finished_rows
        count, log2 = record.rows * record.columns, record.tools.tree_log2
        while self.whole_units < count and record.tree_units[self.whole_units].slice.address != NO_SLICE:
            self.whole_units += 1
        if self.whole_units == count:
            self._filter(record.tools.height)
        else:
            self._filter((self.whole_units // record.columns << log2) - STRIPE)
        if self.finished_rows > before:
            publish_lines(cython.address(self.picture.progress), self.finished_rows << log2)

    def _filter(self, lines: int) -> None:
        """Deblocks so many lines, and offsets each row of tree units whose neighbours that settles."""
        canvas, record = cython.address(self.canvas), self.canvas.record
        while self.deblocked_lines < lines:
            deblock_stripe(canvas, self.deblocked_lines)
            self.deblocked_lines += STRIPE
        rows = record.rows if lines == record.tools.height else (lines - STRIPE) >> record.tools.tree_log2
        while self.finished_rows < rows:
            offset_row(canvas, self.finished_rows)
            self.finished_rows += 1
