# distutils: extra_compile_args = -finline-limit=1500
"""7.3.4: decodes the slices of one frame, field or separate colour plane, macroblock by macroblock."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.bitskip.bitstream.fault import error_of
from cython.cimports.bitskip.bitstream.h264.abs.syntax import LATE_MODES
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import MvdSizes
from cython.cimports.bitskip.bitstream.h264.interlace.pair_neighbours import Pair, find_pairs
from cython.cimports.bitskip.bitstream.h264.interlace.pair_reader import read_paired_macroblock, start_pair
from cython.cimports.bitskip.bitstream.h264.macroblock import I_8X8, NO_SLICE, Macroblock
from cython.cimports.bitskip.bitstream.h264.macroblock_reader import (
    has_next_macroblock,
    read_macroblock,
    start_slice_data,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, bit_position, reject
from cython.cimports.bitskip.bitstream.reader import BitReader, has_failed, start_reading, unlikely
from cython.cimports.bitskip.bitstream.trace import Trace
from cython.cimports.bitskip.decoder.h264.abs.format_2 import read_abs_macroblock
from cython.cimports.bitskip.decoder.h264.block_export import BlockExport
from cython.cimports.bitskip.decoder.h264.colour_planes import read_colour_plane
from cython.cimports.bitskip.decoder.h264.macroblock_decoder import decode_record, reconstruct
from cython.cimports.bitskip.decoder.h264.rows import Rows
from cython.cimports.bitskip.decoder.h264.slice_setup import SliceSetup, take_header, take_sets
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_444
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.h264.samples import (
    FRAME,
    TOP_FIELD,
    Picture,
    Target,
    aim_at,
    prefetch_later_record,
    record_at,
)
from cython.cimports.bitskip.reconstruction.h264.scratch import plane_target
from cython.cimports.bitskip.reconstruction.h264.slice_references import view_of
from cython.cimports.bitskip.reconstruction.progress import await_lines
from cython.cimports.libc.stdint import int32_t

from bitskip.reconstruction.h264.abs.tool_calls import ToolCalls

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.decoder.h264.coded_slice import CodedSlice
    from bitskip.decoder.h264.parameter_store import ActiveSets
    from bitskip.reconstruction.h264.pictures import DecodedPicture


class SliceDecoder:
    """Outside the parser, a macroblock's address is the place of its record in the frame, in raster order."""

    parser: SliceParser
    setup: SliceSetup
    pair: Pair
    partitions: list[BitReader]
    views: list[Picture]
    colocated: Picture
    next_addresses: Any
    largest_macroblock: int  # in bits of macroblock_layer()
    largest_address: int
    sets: ActiveSets
    tool_calls: ToolCalls | None
    rest: Header | None
    group_key: tuple[ActiveSets, int]

    def __init__(
        self, picture: DecodedPicture, first: CodedSlice, tolerant: bool, export: BlockExport | None
    ) -> None:
        """`tolerant` is as for `set_colocation`."""
        self.owner, self.tolerant, self.export = picture, tolerant, export
        for structure in range(3):
            self.views[structure] = view_of(picture, structure)
        self.picture, self.plane = view_of(picture, first.structure), first.header["colour_plane_id"]
        self.rows = Rows(picture.buffer, first.structure, first.is_mbaff)
        self.slice_number = first.structure << 16  # the two fields' records lie side by side
        parser = cython.address(self.parser)
        parser.is_interlaced = not first.sets.sequence.sps["frame_mbs_only_flag"]
        parser.is_old_x264, parser.wants_lists = first.is_old_x264, export is not None
        if first.is_mbaff:
            parser.pair = cython.address(self.pair)
            self.pair.stride = self.picture.record_stride
            self.pair.chroma_shift_y = self.picture.chroma_shift_y
        ring_size = (4 if first.is_mbaff else 1) << int(self.picture.width_in_mbs).bit_length()
        self.mvds = bytearray(ring_size * cython.sizeof(MvdSizes))
        parser.mvd_ring = cython.cast(cython.pointer(MvdSizes), cython.cast(cython.p_char, self.mvds))
        parser.ring_mask = ring_size - 1

    @property
    def longest_level_prefix(self) -> int:
        return self.parser.longest_level_prefix

    @property
    def unread_bits(self) -> int:
        return self.parser.reader.end - self.parser.reader.position

    def decode(self, coded: CodedSlice, traces: list[Trace | None]) -> None:
        """With a trace, or None, for each of its `payloads`. After a StreamError, what came before stays."""
        self.prepare(coded)
        parser = cython.address(self.parser)
        parser.partitions = cython.address(self.partitions[0]) if coded.partitions else cython.NULL
        parser.faulty_partition = self.counted_bits = 0
        for index, payload in enumerate(coded.payloads):
            reader = (
                parser.partitions + cython.cast(cython.int, index - 1)
                if index
                else cython.address(parser.reader)
            )
            log = (
                cython.address(cython.cast(Trace, traces[index]).log)
                if traces[index] is not None
                else cython.NULL
            )
            if payload:
                start_reading(reader, payload.rbsp, payload.start, payload.end, log)
            else:
                start_reading(reader, cython.NULL, 0, 0, cython.NULL)
            self.counted_bits += reader.position
        start_slice_data(parser, coded.header["cabac_init_idc"])
        if parser.slice.cabac:
            self.counted_bits = parser.reader.position
        first = cython.declare(cython.int, coded.header["first_mb_in_slice"])
        parser.place = coded.first_address
        with cython.nogil:
            self.decode_slice_data(first)
        if self.tool_calls is not None and self.tool_calls.error:
            raise self.tool_calls.error
        if has_failed(cython.address(parser.reader)):
            error = error_of(cython.address(parser.reader.fault))
            error.macroblock = parser.place
            raise coded.payloads[parser.faulty_partition].unit.locate(error, self.owner.index)

    def prepare(self, coded: CodedSlice) -> int:
        if coded.rest is not self.rest:
            self.rest = None  # in case the header is refused half way
            if coded.sets is not self.sets:
                take_sets(cython.address(self.setup), coded.sets)
                self.sets = coded.sets
                self.tool_calls = ToolCalls(coded.sets.tool) if coded.sets.tool else None
                self.parser.constrained_intra = self.pair.constrained = coded.sets.pps[
                    "constrained_intra_pred_flag"
                ]
            self.take_groups(coded)
            take_header(cython.address(self.setup), coded, self.owner, self.tolerant)
            self.use_view(self.picture.structure)
            self.colocated = self.references.pictures[1][0] if len(coded.lists) == 2 else cython.NULL
            self.rest = coded.rest
        self.parser.slice.tool, self.rewriter = cython.cast(cython.p_void, self.tool_calls), coded.rewriter
        if self.rewriter is not None:
            self.rewriter.start(
                cython.address(self.parser.slice), coded.standard_header, self.setup.qp, len(coded.rbsp)
            )
        self.slice_number += 1
        self.parser.qp = self.setup.qp
        return 0

    def take_groups(self, coded: CodedSlice) -> int:
        sps, pps, cycle = coded.sets.sequence.sps, coded.sets.pps, coded.header["slice_group_change_cycle"]
        self.next_addresses = cython.NULL
        if pps["num_slice_groups_minus1"]:
            if self.group_key != (coded.sets, cycle):
                from bitskip.decoder.h264.slice_groups import next_addresses

                rows_per_unit = self.rows.count // (sps.pic_height_in_map_units_minus1 + 1)  # 8.2.2.8
                self.groups = next_addresses(sps, pps, cycle, rows_per_unit)
                self.group_key = (coded.sets, cycle)
            self.next_addresses = cython.cast(cython.pointer(int32_t), address_of(self.groups))
        return 0

    def use_view(self, structure: int) -> None:
        view = cython.address(self.setup.views[structure])
        self.parser.slice, self.parser.colocation = view.parameters, cython.address(view.colocation)
        self.references = cython.address(view.references)

    def decode_slice_data(self, first: int) -> None:
        """In MBAFF, addresses and rows count pairs here."""
        parser, width, is_mbaff = cython.address(self.parser), self.picture.width_in_mbs, self.rows.is_mbaff
        address, x, y = first, width, 0
        while not has_failed(cython.address(parser.reader)):
            if x == width:
                x, y = address % width, address // width
                self.rows.finish()
                if self.colocated != cython.NULL:
                    await_lines(self.colocated.progress, (16 * y << is_mbaff) + 1)
            if not (self.decode_pair(address, x, y) if is_mbaff else self.decode_single(address, x, y)):
                break
            has_next = has_next_macroblock(parser)
            self.count_bits()
            if not has_next:
                break
            following = address + 1 if self.next_addresses == cython.NULL else self.next_addresses[address]
            if unlikely(following == width * self.rows.count):
                reject(parser, b"the slice goes on after the last macroblock", cython.NULL)
                break
            x = x + 1 if following == address + 1 else width
            address = following
        self.rows.finish()

    def enter(self, mb: Macroblock, address: int) -> bool:
        parser = cython.address(self.parser)
        parser.mb, parser.address, parser.place = mb, address, mb - self.views[0].macroblocks
        if unlikely(mb.slice != NO_SLICE):
            reject(parser, b"two slices hold this macroblock", cython.NULL)
            return False
        mb.slice, mb.is_si = self.slice_number, False
        if unlikely(parser.reader.trace != cython.NULL):
            parser.reader.trace.macroblock = parser.place
        return True

    def decode_single(self, address: int, x: int, y: int) -> bool:
        """False after a fault, which leaves the macroblock as it was: a hole, or another slice's."""
        parser, picture = cython.address(self.parser), self.picture
        mb = record_at(picture, x, y)
        if not self.enter(mb, address):
            return False
        prefetch_later_record(mb)
        if parser.colocation.records != cython.NULL:
            prefetch_later_record(parser.colocation.records + parser.place)
        mb.is_field = picture.structure != FRAME
        find_neighbours(
            cython.address(parser.around), mb, x, y, picture.record_stride, parser.constrained_intra
        )
        if unlikely(parser.slice.abs_steps):
            target = cython.declare(Target)
            aim_at(cython.address(target), picture, x, y)
            read_abs_macroblock(parser, cython.address(target), self.setup.chroma_qps[parser.qp][0])
        else:
            read_macroblock(parser)
        return self.finish_macroblock(picture, x, y)

    def decode_pair(self, address: int, x: int, y: int) -> bool:
        """The same for a pair, which is decoded whole or not at all."""
        parser, top = cython.address(self.parser), record_at(self.picture, x, 2 * y)
        if not self.enter(top, 2 * address):
            return False
        find_pairs(parser.pair, top, x, y)
        start_pair(parser)
        for is_bottom in range(2):
            if is_bottom:
                self.count_bits()
                self.enter(top + self.pair.stride, 2 * address + 1)
            structure = cython.declare(cython.int, FRAME)
            if top.is_field:
                structure = TOP_FIELD + is_bottom
            if parser.colocation != cython.address(self.setup.views[structure].colocation):
                self.use_view(structure)
            read_paired_macroblock(parser, is_bottom)
            if not self.finish_macroblock(self.views[structure], x, y if top.is_field else 2 * y + is_bottom):
                top.slice = NO_SLICE
                return False
        return True

    def finish_macroblock(self, picture: Picture, x: int, y: int) -> bool:
        """Reconstructs it, and shows it to block data, conversion and the check on its size."""
        parser, reader = cython.address(self.parser), cython.address(self.parser.reader)
        target = cython.declare(Target)
        aim_at(cython.address(target), picture, x, y)
        decode_record(parser, cython.address(self.setup), cython.address(target), self.references, self.plane)
        self.export_plane(cython.address(target), self.plane)
        if unlikely(target.chroma_format == CHROMA_444):
            self.decode_colour_planes(
                cython.address(target), x, y if parser.mb.is_field else y >> self.rows.is_mbaff
            )
        if unlikely(has_failed(reader)):
            parser.mb.slice = NO_SLICE
            return False
        if (
            unlikely(parser.slice.abs_steps & LATE_MODES)
            and self.export is not None
            and parser.mb.kind <= I_8X8
        ):
            self.export.add_lists(parser, cython.address(target))
        if self.rewriter is not None:
            self.rewriter.add(
                parser.mb, cython.address(parser.around), cython.address(parser.residual), parser.address
            )
        size = reader.position - parser.layer_position
        if unlikely(size > self.largest_macroblock):
            self.largest_macroblock, self.largest_address = size, parser.place
        return True

    def decode_colour_planes(self, target: Target, x: int, y: int) -> None:
        parser, luma = cython.address(self.parser), self.parser.mb
        for plane in range(1, 3):
            if read_colour_plane(parser, self.picture, luma, plane, x, y) and not has_failed(
                cython.address(parser.reader)
            ):
                own = plane_target(target, plane)
                reconstruct(parser, cython.address(self.setup), cython.address(own), plane)
            self.export_plane(target, plane)
        parser.mb = luma

    def export_plane(self, target: Target, plane: int) -> None:
        parser = cython.address(self.parser)
        if (
            self.export is not None
            and self.export.wants_planes
            and not has_failed(cython.address(parser.reader))
        ):
            self.export.add_macroblock(
                parser, target, self.references, cython.address(self.setup.scaling[plane]), plane
            )

    def count_bits(self) -> None:
        if self.export is None:
            return
        position = bit_position(cython.address(self.parser))
        if self.parser.partitions != cython.NULL:
            position += self.partitions[0].position + self.partitions[1].position
        counts = self.export.bit_counts
        counts[self.parser.place] += position - self.counted_bits
        self.counted_bits = position
