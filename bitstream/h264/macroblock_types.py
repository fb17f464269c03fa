"""Tables 7-11 to 7-18: what mb_type and sub_mb_type stand for, and the way back from a record."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_DIRECT,
    I_16X16,
    I_PCM,
    INTER,
    SHAPE_4X4,
    SHAPE_4X8,
    SHAPE_8X4,
    SHAPE_8X8,
    SHAPE_8X16,
    SHAPE_16X8,
    SHAPE_16X16,
    Macroblock,
    is_intra,
    part_count,
    piece_count,
)
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.macroblock_types import (
        B_8X8_TYPE,
        B_SUB_TYPES,
        B_TYPES,
        BI,
        DIRECT,
        L0,
        L1,
        PCM_TYPE,
        lists_of,
    )

FIRST_INTRA_TYPES = [0, 5, 23]  # by the number of lists

# fmt: off
B_SHAPES = [SHAPE_16X16] * 4 + [SHAPE_16X8, SHAPE_8X16] * 9 + [SHAPE_8X8]
B_FIRST_LISTS = [
    DIRECT, L0, L1, BI, L0, L0, L1, L1, L0, L0, L1, L1, L0, L0, L1, L1, BI, BI, BI, BI, BI, BI, DIRECT,
]
B_SECOND_LISTS = [
    DIRECT, L0, L1, BI, L0, L0, L1, L1, L1, L1, L0, L0, BI, BI, BI, BI, L0, L0, L1, L1, BI, BI, DIRECT,
]
# fmt: on
B_SUB_SHAPES = [SHAPE_8X8] * 4 + [SHAPE_8X4, SHAPE_4X8] * 3 + [SHAPE_4X4] * 3
B_SUB_LISTS = [DIRECT, L0, L1, BI, L0, L0, L1, L1, BI, BI, L0, L1, BI]

for code in range(B_8X8_TYPE):
    B_TYPES[B_SHAPES[code]][B_FIRST_LISTS[code]][B_SECOND_LISTS[code]] = code
for code in range(13):
    B_SUB_TYPES[B_SUB_SHAPES[code]][B_SUB_LISTS[code]] = code


def macroblock_type(slice: SliceParameters, mb: Macroblock) -> int:
    """Of a macroblock that is not skipped. Never P_8x8ref0, which is the writer's choice."""
    if mb.kind == B_DIRECT:
        return 0
    if mb.kind == INTER:
        if slice.list_count == 1:
            return mb.shape
        return B_8X8_TYPE if mb.shape == SHAPE_8X8 else B_TYPES[mb.shape][lists_of(mb, 0)][lists_of(mb, 3)]
    first = FIRST_INTRA_TYPES[slice.list_count]
    if mb.kind == I_16X16:
        pattern = mb.coded_block_pattern
        return first + 1 + mb.intra_16x16_mode + 4 * (pattern >> 4) + 12 * (pattern & 1)
    return first + (PCM_TYPE if mb.kind == I_PCM else 0)


def sub_macroblock_type(slice: SliceParameters, mb: Macroblock, quadrant: int) -> int:
    if slice.list_count == 1:
        return mb.sub_shapes[quadrant] - SHAPE_8X8
    return B_SUB_TYPES[mb.sub_shapes[quadrant]][lists_of(mb, quadrant)]


def vector_count(mb: Macroblock) -> int:
    """8.4.1: MvCnt, with the least it can be for direct prediction."""
    if mb.kind != INTER:
        return not is_intra(mb)
    quarters = 0  # a larger partition counts once in each of its quadrants
    for quadrant in range(4):
        lists = 2 if lists_of(mb, quadrant) == BI else 1
        if mb.shape != SHAPE_8X8:
            quarters += lists * part_count(mb.shape)
        elif lists_of(mb, quadrant) != DIRECT:
            quarters += 4 * lists * piece_count(mb.sub_shapes[quadrant])
    return quarters >> 2
