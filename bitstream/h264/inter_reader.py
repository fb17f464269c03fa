"""7.3.5.1, 7.3.5.2: reads the partitions, references and vectors of an inter macroblock."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import (
    cabac_ref_idx,
    cabac_sub_type,
    cabac_vector_difference,
)
from cython.cimports.bitskip.bitstream.h264.direct import predict_direct
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_DIRECT,
    B_SKIP,
    INTER,
    P_SKIP,
    SHAPE_4X4,
    SHAPE_4X8,
    SHAPE_8X4,
    SHAPE_8X8,
    SHAPE_16X8,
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
from cython.cimports.bitskip.bitstream.h264.motion import predicted_vector, set_vectors, skip_vector
from cython.cimports.bitskip.bitstream.h264.parser import Differences, SliceParser, refer
from cython.cimports.bitskip.bitstream.reader import consume, peek, read_se, read_ue
from cython.cimports.libc.stdint import uint8_t
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.inter_reader import BI, DIRECT, L0, L1, NO_DIFFERENCES

# Table 7-14 by mb_type, and Table 7-18 by sub_mb_type.
# fmt: off
B_FIRST_LISTS  = [DIRECT, L0, L1, BI, L0, L0, L1, L1, L0, L0, L1, L1, L0, L0, L1, L1, BI, BI, BI, BI, BI, BI]
B_SECOND_LISTS = [DIRECT, L0, L1, BI, L0, L0, L1, L1, L1, L1, L0, L0, BI, BI, BI, BI, L0, L0, L1, L1, BI, BI]
B_SUB_LISTS = [DIRECT, L0, L1, BI, L0, L0, L1, L1, BI, BI, L0, L1, BI]
B_SUB_SHAPES = [
    SHAPE_8X8, SHAPE_8X8, SHAPE_8X8, SHAPE_8X8, SHAPE_8X4, SHAPE_4X8, SHAPE_8X4, SHAPE_4X8, SHAPE_8X4,
    SHAPE_4X8, SHAPE_4X4, SHAPE_4X4, SHAPE_4X4,
]
# fmt: on


def infer_skipped(parser: SliceParser) -> None:
    mb = parser.mb
    if parser.slice.list_count == 1:
        mb.kind = P_SKIP
        refer(parser, 0, 0, 4, 4, 0)
        set_vectors(mb, 0, 0, 4, 4, skip_vector(cython.address(parser.around)))
    else:
        mb.kind = B_SKIP
        mb.direct_quadrants = 15
        predict_direct(parser)


def read_inter_prediction(parser: SliceParser, mb_type: int) -> None:
    mb, in_p_slice = parser.mb, bool(parser.slice.list_count == 1)
    if not in_p_slice and mb_type == 0:
        mb.kind = B_DIRECT
        mb.direct_quadrants = 15
        predict_direct(parser)
        return
    mb.kind = INTER
    if parser.slice.cabac:
        memset(parser.differences + (parser.address & parser.ring_mask), 0, cython.sizeof(Differences))
    lists = cython.declare(uint8_t[4])
    if in_p_slice:
        mb.shape = min(mb_type, SHAPE_8X8)
        lists[0] = lists[1] = L0
    elif mb_type < 22:
        mb.shape = SHAPE_16X16 if mb_type < 4 else SHAPE_16X8 + (mb_type & 1)
        lists[0], lists[1] = B_FIRST_LISTS[mb_type], B_SECOND_LISTS[mb_type]
    else:
        mb.shape = SHAPE_8X8
    if mb.shape == SHAPE_16X16:  # the most common by far, so it gets code of its own
        read_partitions(parser, SHAPE_16X16, lists, True)
        return
    if mb.shape == SHAPE_8X8:
        read_sub_types(parser, lists)
    read_partitions(parser, mb.shape, lists, not (in_p_slice and mb_type == 4))


def read_sub_types(parser: SliceParser, lists: list[int]) -> None:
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
        predict_direct(parser)


def read_partitions(parser: SliceParser, shape: int, lists: list[int], has_ref_idx: bool) -> None:
    count, width, height = part_count(shape), shape_width(shape), shape_height(shape)
    for which in range(parser.slice.list_count):
        for part in range(count):
            if lists[part] >> which & 1:
                block = part_start(shape, part)
                ref_idx = read_ref_idx(parser, which, block) if has_ref_idx else 0
                refer(parser, which, block, width, height, ref_idx)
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
    reader = cython.address(parser.reader)
    name = cython.declare(cython.p_const_char, b"ref_idx_l0")
    if list:
        name = b"ref_idx_l1"
    if last > 1:
        return read_ue(reader, name, last)
    ref_idx = cython.cast(cython.int, ~peek(reader) >> 63)  # te(v): one bit, inverted
    consume(reader, 1, name, ref_idx)
    return ref_idx


def read_vector(parser: SliceParser, list: int, block: int, width: int, height: int) -> None:
    mb = parser.mb
    name = cython.declare(cython.p_const_char, b"mvd_l0")
    if list:
        name = b"mvd_l1"
    if parser.slice.cabac:
        difference = read_cabac_difference(parser, list, block, width, height, name)
    else:
        x = read_se(cython.address(parser.reader), name, -32768, 32767)
        difference = vector_of(x, read_se(cython.address(parser.reader), name, -32768, 32767))
    ref_idx = mb.ref_idx[list][quadrant_of(block)]
    predicted = predicted_vector(mb, cython.address(parser.around), list, block, width, height, ref_idx)
    set_vectors(
        mb, list, block, width, height, vector_of(predicted.x + difference.x, predicted.y + difference.y)
    )


def differences_of(parser: SliceParser, mb: Macroblock, back: int) -> Differences:
    """Of a neighbour whose address is `back` less than the current one."""
    if mb.kind != INTER:
        return cython.address(NO_DIFFERENCES)
    return parser.differences + ((parser.address - back) & parser.ring_mask)


def read_cabac_difference(
    parser: SliceParser, list: int, block: int, width: int, height: int, name: bytes
) -> Vector:
    """Contexts need the sizes of the differences nearby. Each holds x + 256 y, so one sum serves both."""
    own = cython.address(parser.differences[parser.address & parser.ring_mask].sizes[list][block])
    left = (own - 1)[0] if block & 3 else differences_of(parser, parser.around.left, 1).sizes[list][block + 3]
    above = differences_of(parser, parser.around.top, parser.slice.width_in_mbs)
    around = left + ((own - 4)[0] if block > 3 else above.sizes[list][block + 12])
    x = cabac_vector_difference(parser, 0, around & 255, name)
    y = cabac_vector_difference(parser, 1, around >> 8, name)
    sizes = min(abs(x), 64) + 256 * min(abs(y), 64)
    for column in range(width):  # later partitions see only the bottom row and the right column
        own[4 * (height - 1) + column] = sizes
    for row in range(height):
        own[4 * row + width - 1] = sizes
    return vector_of(x, y)
