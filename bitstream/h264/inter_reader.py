# distutils: extra_compile_args = -finline-limit=1500
"""7.3.5.1, 7.3.5.2: reads the partitions, references and vectors of an inter macroblock."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import MvdSizes, keep_mvd, mvd_sums, mvds_of
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import (
    cabac_mvd,
    cabac_ref_idx,
    cabac_sub_type,
)
from cython.cimports.bitskip.bitstream.h264.direct import predict_direct
from cython.cimports.bitskip.bitstream.h264.interlace.colocation import find_colocated
from cython.cimports.bitskip.bitstream.h264.interlace.pair_neighbours import load_mvds, mvp_beside_mixed
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_DIRECT,
    B_SKIP,
    INTER,
    P_SKIP,
    SHAPE_8X8,
    SHAPE_16X16,
    Macroblock,
    Vector,
    part_count,
    part_start,
    quadrant_of,
    shape_height,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import (
    B_FIRST_LISTS,
    B_SECOND_LISTS,
    B_SHAPES,
    B_SUB_LISTS,
    B_SUB_SHAPES,
    DIRECT,
    L0,
    P_8X8_REF0_TYPE,
)
from cython.cimports.bitskip.bitstream.h264.motion import (
    predicted_vector,
    set_reference,
    set_vectors,
    skip_vector,
)
from cython.cimports.bitskip.bitstream.h264.parser import (
    SliceParser,
    has_mixed_left,
    mvd_name,
    ref_idx_name,
    reject,
)
from cython.cimports.bitskip.bitstream.reader import consume, peek, read_se, read_ue, unlikely
from cython.cimports.libc.stdint import uint8_t
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.inter_reader import PartitionLists


def set_ref_idx(parser: SliceParser, list: int, block: int, width: int, height: int, ref_idx: int) -> None:
    picture = parser.slice.pictures[list][ref_idx]
    if unlikely(picture < 0):
        reject(parser, b"a reference picture is missing", cython.NULL)
    set_reference(parser.mb, list, block, width, height, ref_idx, picture)


def infer_direct(parser: SliceParser) -> None:
    mb, slice, colocation = parser.mb, cython.address(parser.slice), parser.colocation
    stand_in = cython.declare(Macroblock)
    if colocation.records != cython.NULL:
        colocated = colocation.records + parser.place
        if parser.is_interlaced:
            colocated = find_colocated(cython.address(stand_in), colocation, slice, parser.place, mb.is_field)
        if predict_direct(mb, cython.address(parser.around), slice, colocation, colocated):
            return
    reject(parser, b"direct prediction needs a reference picture that is missing", cython.NULL)


def find_mvds(parser: SliceParser) -> None:
    ring, mask, address = parser.mvd_ring, parser.ring_mask, parser.address
    if unlikely(parser.pair != cython.NULL):
        load_mvds(cython.address(parser.mvds), parser.pair, ring, mask, parser.place)
    else:
        parser.mvds.own = ring + (address & mask)
        parser.mvds.left = mvds_of(parser.around.left, ring + ((address - 1) & mask))
        parser.mvds.top = mvds_of(parser.around.top, ring + ((address - parser.slice.width_in_mbs) & mask))
    memset(parser.mvds.own, 0, cython.sizeof(MvdSizes))


def infer_skipped(parser: SliceParser) -> None:
    mb = parser.mb
    if parser.slice.list_count == 1:
        mb.kind = P_SKIP
        set_ref_idx(parser, 0, 0, 4, 4, 0)
        set_vectors(mb, 0, 0, 4, 4, skip_vector(cython.address(parser.around)))
    else:
        mb.kind = B_SKIP
        mb.direct_quadrants = 15
        infer_direct(parser)


def read_inter_prediction(parser: SliceParser, mb_type: int) -> None:
    mb, in_p_slice = parser.mb, bool(parser.slice.list_count == 1)
    if not in_p_slice and mb_type == 0:
        mb.kind = B_DIRECT
        mb.direct_quadrants = 15
        infer_direct(parser)
        return
    mb.kind = INTER
    if parser.slice.cabac:
        find_mvds(parser)
    lists = cython.declare(uint8_t[4])
    if in_p_slice:
        mb.shape = min(mb_type, SHAPE_8X8)
        lists[0] = lists[1] = L0
    else:
        mb.shape = B_SHAPES[mb_type]
        lists[0], lists[1] = B_FIRST_LISTS[mb_type], B_SECOND_LISTS[mb_type]
    if mb.shape == SHAPE_16X16:  # the most common by far, so it gets code of its own
        read_16x16(parser, lists[0])
        return
    if mb.shape == SHAPE_8X8:
        read_sub_types(parser, lists)
    read_partitions(parser, mb.shape, lists, not (in_p_slice and mb_type == P_8X8_REF0_TYPE))


def read_16x16(parser: SliceParser, lists: int) -> None:
    for which in range(2):
        if lists >> which & 1:
            set_ref_idx(parser, which, 0, 4, 4, read_ref_idx(parser, which, 0))
    for which in range(2):
        if lists >> which & 1:
            read_vector(parser, which, 0, 4, 4)


def read_sub_types(parser: SliceParser, lists: PartitionLists) -> None:
    mb, in_p_slice = parser.mb, bool(parser.slice.list_count == 1)
    for quadrant in range(4):
        if parser.slice.cabac:
            sub_type = cabac_sub_type(parser)
        else:
            sub_type = read_ue(cython.address(parser.reader), b"sub_mb_type", 3 if in_p_slice else 12)
        mb.sub_shapes[quadrant] = SHAPE_8X8 + sub_type if in_p_slice else B_SUB_SHAPES[sub_type]
        lists[quadrant] = L0 if in_p_slice else B_SUB_LISTS[sub_type]
        mb.direct_quadrants |= (lists[quadrant] == DIRECT) << quadrant
    if mb.direct_quadrants:
        infer_direct(parser)


def read_partitions(parser: SliceParser, shape: int, lists: PartitionLists, has_ref_idx: bool) -> None:
    count, width, height = part_count(shape), shape_width(shape), shape_height(shape)
    for which in range(parser.slice.list_count):
        for part in range(count):
            if lists[part] >> which & 1:
                block = part_start(shape, part)
                ref_idx = read_ref_idx(parser, which, block) if has_ref_idx else 0
                set_ref_idx(parser, which, block, width, height, ref_idx)
    for which in range(parser.slice.list_count):
        for part in range(count):
            if not lists[part] >> which & 1:
                continue
            block = part_start(shape, part)
            if shape != SHAPE_8X8 or parser.mb.sub_shapes[part] == SHAPE_8X8:
                read_vector(parser, which, block, width, height)
                continue
            piece_shape = parser.mb.sub_shapes[part]
            for piece in range(part_count(piece_shape)):
                start = block + part_start(piece_shape, piece)
                read_vector(parser, which, start, shape_width(piece_shape), shape_height(piece_shape))


def read_ref_idx(parser: SliceParser, list: int, block: int) -> int:
    last = parser.slice.list_sizes[list] - 1
    if last == 0:
        return 0
    if parser.slice.cabac:
        return cabac_ref_idx(parser, list, quadrant_of(block))
    reader, name = cython.address(parser.reader), ref_idx_name(list)
    if last > 1:
        return read_ue(reader, name, last)
    ref_idx = cython.cast(cython.int, ~peek(reader) >> 63)  # te(v): one bit, inverted
    consume(reader, 1, name, ref_idx)
    return ref_idx


def read_vector(parser: SliceParser, list: int, block: int, width: int, height: int) -> None:
    mb = parser.mb
    mvd = read_mvd(parser, list, block, width, height)
    around = cython.address(parser.around)
    if block and has_mixed_left(parser):
        mvp = mvp_beside_mixed(mb, around, parser.pair, list, block, width, height)
    else:
        mvp = predicted_vector(mb, around, list, block, width, height, mb.ref_idx[list][quadrant_of(block)])
    set_vectors(mb, list, block, width, height, vector_of(mvp.x + mvd.x, mvp.y + mvd.y))


def read_mvd(parser: SliceParser, list: int, block: int, width: int, height: int) -> Vector:
    name = mvd_name(list)
    if not parser.slice.cabac:
        x = read_se(cython.address(parser.reader), name, -32768, 32767)
        return vector_of(x, read_se(cython.address(parser.reader), name, -32768, 32767))
    sums = mvd_sums(cython.address(parser.mvds), list, block)
    x = cabac_mvd(parser, 0, sums, name)
    mvd = vector_of(x, cabac_mvd(parser, 1, sums, name))
    keep_mvd(parser.mvds.own, list, block, width, height, mvd)
    return mvd
