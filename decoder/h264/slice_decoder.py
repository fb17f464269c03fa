"""7.3.4: decodes the slices of one picture, macroblock by macroblock, and filters the rows that are whole."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.bitskip.bitstream.fault import error_of, set_fault
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import MvdSizes
from cython.cimports.bitskip.bitstream.h264.macroblock import I_4X4, NO_SLICE, filter_qp, is_intra
from cython.cimports.bitskip.bitstream.h264.macroblock_reader import (
    has_next_macroblock,
    read_macroblock,
    start_slice_data,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, bit_position, reject
from cython.cimports.bitskip.bitstream.reader import has_failed, start_reading, unlikely
from cython.cimports.bitskip.bitstream.trace import Trace
from cython.cimports.bitskip.decoder.h264.abs.modes import decode_abs_blocks
from cython.cimports.bitskip.decoder.h264.block_export import BlockExport
from cython.cimports.bitskip.decoder.h264.slice_setup import set_parameters, set_weights
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.h264.deblocking import deblock_row, finish_row
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter
from cython.cimports.bitskip.reconstruction.h264.intra import reconstruct_intra
from cython.cimports.bitskip.reconstruction.h264.residual import add_residual, chroma_qp_of, set_scaling
from cython.cimports.bitskip.reconstruction.h264.samples import Picture, References, Scaling, Target, aim_at
from cython.cimports.bitskip.reconstruction.h264.slice_references import (
    picture_of,
    set_colocation,
    set_lists,
    set_references,
)
from cython.cimports.bitskip.reconstruction.progress import await_lines, publish_lines
from cython.cimports.libc.stdint import int32_t

from bitskip.decoder.h264.slice_groups import next_addresses

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.slice_decoder import SliceConstants

    from bitskip.bitstream.fields import Header
    from bitskip.decoder.h264.coded_slice import CodedSlice
    from bitskip.decoder.h264.sequence import ActiveSets
    from bitskip.reconstruction.h264.pictures import DecodedPicture


class SliceDecoder:
    """`tolerant` is as for `set_colocation`."""

    parser: SliceParser
    constants: SliceConstants
    references: References
    scaling: Scaling
    colocated: Picture
    next_addresses: Any
    whole_macroblocks: int
    finished_rows: int
    largest_macroblock: int  # in bits of macroblock_layer()
    largest_address: int
    sets: ActiveSets
    rest: Header | None
    group_key: tuple[ActiveSets, int]

    def __init__(
        self, picture: DecodedPicture, order_count: int, tolerant: bool, export: BlockExport | None
    ) -> None:
        self.owner, self.order_count, self.tolerant, self.export = picture, order_count, tolerant, export
        self.picture = picture_of(picture)
        ring_size = 1 << int(self.picture.width_in_mbs).bit_length()
        self.differences = bytearray(ring_size * cython.sizeof(MvdSizes))
        self.parser.mvd_ring = cython.cast(
            cython.pointer(MvdSizes), cython.cast(cython.p_char, self.differences)
        )
        self.parser.ring_mask = ring_size - 1

    @property
    def is_whole(self) -> bool:
        return self.finished_rows == self.picture.height_in_mbs

    @property
    def longest_level_prefix(self) -> int:
        return self.parser.longest_level_prefix

    @property
    def unread_bits(self) -> int:
        return self.parser.reader.end - self.parser.reader.position

    def decode(self, coded: CodedSlice, trace: Trace | None) -> None:
        """After a StreamError, the macroblocks before the fault stay decoded."""
        self.prepare(coded)
        reader = cython.address(self.parser.reader)
        log = cython.address(cython.cast(Trace, trace).log) if trace is not None else cython.NULL
        start_reading(reader, coded.rbsp, coded.start, coded.end, log)
        start_slice_data(cython.address(self.parser), coded.header["cabac_init_idc"])
        with cython.nogil:
            self.decode_macroblocks()
        if has_failed(reader):
            error = error_of(cython.address(reader.fault))
            error.macroblock = self.parser.address
            raise error

    def filter_rest(self) -> None:
        """Deblocks what was decoded of a picture that is not whole."""
        for y in range(self.finished_rows, self.picture.height_in_mbs):
            deblock_row(self.picture, y)

    def prepare(self, coded: CodedSlice) -> int:
        if coded.rest is not self.rest:
            self.rest = None  # in case the header is refused half way
            self.take_header(coded)
            self.rest = coded.rest
        self.splicer = coded.rewriter
        self.constants.number += 1
        self.parser.address = coded.header["first_mb_in_slice"]
        self.parser.qp = self.slice_qp
        return 0

    def take_header(self, coded: CodedSlice) -> int:
        header, pps = coded.header, coded.sets.pps
        if coded.sets is not self.sets:
            self.activate(coded.sets)
        self.next_addresses = cython.NULL
        if pps["num_slice_groups_minus1"]:
            if self.group_key != (coded.sets, header.slice_group_change_cycle):
                self.groups = next_addresses(coded.sets.sequence.sps, pps, header.slice_group_change_cycle)
                self.group_key = (coded.sets, header.slice_group_change_cycle)
            self.next_addresses = cython.cast(cython.pointer(int32_t), address_of(self.groups))
        self.constants.filter_idc = header["disable_deblocking_filter_idc"]
        self.constants.filter_offset_a = 2 * header["slice_alpha_c0_offset_div2"]
        self.constants.filter_offset_b = 2 * header["slice_beta_offset_div2"]

        parser = cython.address(self.parser)
        set_parameters(cython.address(parser.slice), coded)
        set_lists(cython.address(parser.slice), coded.lists, self.owner.reference_indices)
        set_references(cython.address(self.references), coded.lists)
        set_weights(cython.address(self.references), coded, self.order_count)
        self.slice_qp = coded.qp + qp_bd_offset(parser.slice.depth)
        self.colocated = cython.NULL
        if parser.slice.list_count == 2:
            set_colocation(
                cython.address(parser.colocation),
                coded.lists,
                self.order_count,
                parser.slice.spatial_direct,
                self.tolerant,
            )
            self.colocated = self.references.pictures[1][0]
        return 0

    def activate(self, sets: ActiveSets) -> int:
        self.sets = sets
        self.constants.constrained_intra = sets.pps["constrained_intra_pred_flag"]
        weights = cython.declare(cython.p_const_uchar, cython.NULL)
        if sets.scaling:
            weights = sets.scaling
        set_scaling(cython.address(self.scaling), weights)
        offsets = cython.declare(cython.int[2])
        offsets[0], offsets[1] = sets.pps["chroma_qp_index_offset"], sets.pps["second_chroma_qp_index_offset"]
        depth = self.picture.luma.depth
        for qp in range(52 + qp_bd_offset(depth)):
            for plane in range(2):
                self.constants.chroma_qps[qp][plane] = chroma_qp_of(qp, offsets[plane], depth)
        return 0

    def decode_macroblocks(self) -> None:
        parser, width = cython.address(self.parser), self.picture.width_in_mbs
        x, y = width, 0
        counted = parser.reader.position
        while not has_failed(cython.address(parser.reader)):
            if x == width:
                x, y = parser.address % width, parser.address // width
                self.finish_rows()
                if self.colocated != cython.NULL:
                    await_lines(self.colocated.progress, 16 * y + 1)
            if not self.decode_macroblock(x, y):
                break
            has_next = has_next_macroblock(parser)
            if self.export is not None:
                self.export.bit_counts[parser.address] = bit_position(parser) - counted
                counted = bit_position(parser)
            if not has_next:
                break
            following = parser.address + 1
            if self.next_addresses != cython.NULL:
                following = self.next_addresses[parser.address]
            if unlikely(following == parser.slice.macroblock_count):
                reject(parser, b"the slice goes on after the last macroblock", cython.NULL)
                break
            x = x + 1 if following == parser.address + 1 else width
            parser.address = following
        self.finish_rows()

    def decode_macroblock(self, x: int, y: int) -> bool:
        """False after a fault, which leaves the macroblock as it was: a hole, or another slice's."""
        parser, reader = cython.address(self.parser), cython.address(self.parser.reader)
        if unlikely(self.picture.macroblocks[parser.address].slice != NO_SLICE):
            reject(parser, b"two slices hold this macroblock", cython.NULL)
            return False
        self.read_record(x, y)
        levels_end = reader.position
        target = cython.declare(Target)
        aim_at(cython.address(target), self.picture, x, y)
        if not has_failed(reader) and not self.reconstruct(cython.address(target)):
            fault, start = cython.address(reader.fault), parser.layer_position
            set_fault(fault, b"it needs neighbours that are not available", b"intra prediction mode", start)
        if unlikely(has_failed(reader)):
            parser.mb.slice = NO_SLICE
            return False
        self.pass_on(cython.address(target), levels_end)
        return True

    def read_record(self, x: int, y: int) -> None:
        parser, constants = cython.address(self.parser), cython.address(self.constants)
        mb = parser.mb = self.picture.macroblocks + parser.address
        mb.slice = constants.number
        around = cython.address(parser.around)
        find_neighbours(around, mb, x, y, parser.slice.width_in_mbs, constants.constrained_intra)
        if unlikely(parser.reader.trace != cython.NULL):
            parser.reader.trace.macroblock = parser.address
        read_macroblock(parser)
        qp = filter_qp(mb, parser.slice.depth)
        mb.chroma_qp[0], mb.chroma_qp[1] = constants.chroma_qps[qp][0], constants.chroma_qps[qp][1]
        mb.filter_idc = constants.filter_idc
        mb.filter_offset_a, mb.filter_offset_b = constants.filter_offset_a, constants.filter_offset_b

    def pass_on(self, target: Target, levels_end: int) -> None:
        """Shows a decoded macroblock to block data, conversion and the check on its size."""
        parser = cython.address(self.parser)
        if self.export is not None and self.export.wants_planes:
            references, scaling = cython.address(self.references), cython.address(self.scaling)
            self.export.add_macroblock(parser, target, references, scaling)
        if self.splicer is not None:
            self.splicer.add_macroblock(parser, levels_end)
        size = parser.reader.position - parser.layer_position
        if unlikely(size > self.largest_macroblock):
            self.largest_macroblock, self.largest_address = size, parser.address

    def reconstruct(self, target: Target) -> bool:
        """False for an intra mode that cannot be used."""
        parser, scaling = cython.address(self.parser), cython.address(self.scaling)
        mb, residual = parser.mb, cython.address(parser.residual)
        if not is_intra(mb):
            predict_inter(target, cython.address(self.references), mb)
            if mb.coded_blocks:
                add_residual(target, scaling, mb, residual)
            return True
        if parser.slice.abs and mb.kind == I_4X4:
            return decode_abs_blocks(parser, target, scaling)
        return reconstruct_intra(target, scaling, mb, residual, parser.around.intra_available)

    def finish_rows(self) -> None:
        """Filters and publishes each row that no intra prediction will read any more."""
        picture, count = self.picture, self.parser.slice.macroblock_count
        whole = self.whole_macroblocks
        while whole < count and picture.macroblocks[whole].slice != NO_SLICE:
            whole += 1
        self.whole_macroblocks = whole
        while self.finished_rows < whole // picture.width_in_mbs - (whole < count):
            publish_lines(picture.progress, finish_row(picture, self.finished_rows))
            self.finished_rows += 1
