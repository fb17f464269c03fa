"""Tabulates the walk over a macroblock's blocks of levels: their order, scans and neighbours (6.4.11)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    LOWER_CHROMA_BLOCKS,
    LUMA_DC_BLOCK,
    QUADRANT_BLOCKS,
    Levels,
    Residual,
    first_block_of,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.tables import (
    CHROMA_DC_SCAN,
    INTERLEAVED_SCANS,
    ZIGZAG_4X4,
    ZIGZAG_8X8,
    Scan,
)
from cython.cimports.libc.stdint import uint8_t, uint64_t
from cython.cimports.libc.string import memcpy

from bitskip.bitstream.h264.tables import interleaved

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.residual_blocks import (
        BLOCKS,
        CHROMA_422_DC,
        CHROMA_AC,
        CHROMA_AC_STEPS,
        CHROMA_DC,
        CHROMA_DC_STEPS,
        IN_8X8,
        IN_8X8_INTERLEAVED,
        IN_16X16,
        LUMA_4X4,
        LUMA_8X8,
        LUMA_AC,
        LUMA_DC,
        LUMA_STEPS,
        STEPS,
        Block,
    )

# Tables 8-13 and 8-14, and 8.5.11.1.
FIELD_SCAN_4X4 = cython.declare(uint8_t[16], [0, 4, 1, 8, 12, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15])
# fmt: off
FIELD_ORDER_8X8 = [
    0, 8, 16, 1, 9, 24, 32, 17, 2, 25, 40, 48, 56, 33, 10, 3, 18, 41, 49, 57, 26, 11, 4, 19, 34, 42, 50, 58,
    27, 12, 5, 20, 35, 43, 51, 59, 28, 13, 6, 21, 36, 44, 52, 60, 29, 14, 22, 37, 45, 53, 61, 30, 7, 15,
    38, 46, 54, 62, 23, 31, 39, 47, 55, 63,
]
# fmt: on
FIELD_SCAN_8X8 = cython.declare(uint8_t[64], list(FIELD_ORDER_8X8))
INTERLEAVED_FIELD_SCANS = cython.declare(uint8_t[64], interleaved(FIELD_ORDER_8X8))
CHROMA_422_DC_SCAN = cython.declare(uint8_t[8], [0, 2, 1, 4, 6, 3, 5, 7])
LAYOUT = cython.declare(Residual)  # only its addresses are used


def scan_for(is_field: bool, frame_scan: Scan, field_scan: Scan) -> Scan:
    return field_scan if is_field else frame_scan


def describe(block: Block, category: int, index: int, levels: Levels, scan: Scan, size: int) -> None:
    """As for a DC block, whose neighbours are the same block of the macroblocks around."""
    block.category, block.size = category, size
    block.index = block.left = block.top = index
    block.mask = cython.cast(uint64_t, 1) << index
    block.offset = cython.cast(cython.p_char, levels) - cython.cast(cython.p_char, cython.address(LAYOUT))
    memcpy(block.scan, scan, size)


def describe_luma(block: Block, step: int, division: int, is_field: bool) -> None:
    index, quadrant = raster_block(step), step >> 2
    scan = scan_for(is_field, ZIGZAG_4X4, FIELD_SCAN_4X4)
    if division == IN_8X8:
        scan = scan_for(is_field, ZIGZAG_8X8, FIELD_SCAN_8X8)
        describe(block, LUMA_8X8, index, LAYOUT.luma + 64 * quadrant, scan, 64)
    elif division == IN_8X8_INTERLEAVED:
        scan = scan_for(is_field, INTERLEAVED_SCANS, INTERLEAVED_FIELD_SCANS)
        describe(block, LUMA_4X4, index, LAYOUT.luma + 64 * quadrant, scan + 16 * (step & 3), 16)
    elif division == IN_16X16:
        describe(block, LUMA_AC, index, LAYOUT.luma + 16 * index, scan + 1, 15)
    else:
        describe(block, LUMA_4X4, index, LAYOUT.luma + 16 * index, scan, 16)
    if division in (IN_8X8, IN_8X8_INTERLEAVED):
        block.is_8x8, block.mask = True, QUADRANT_BLOCKS << first_block_of(quadrant)
    block.has_left_inside, block.left = index & 3 != 0, index & 12 | (index - 1) & 3
    block.has_top_inside, block.top = index > 3, (index - 4) & 15


def chroma_index(plane: int, x: int, y: int) -> int:
    return (CB_BLOCKS if y < 2 else LOWER_CHROMA_BLOCKS) + 4 * plane + 2 * (y & 1) + x


def describe_chroma(block: Block, plane: int, x: int, y: int, rows: int, scan: Scan) -> None:
    square = cython.declare(Levels, LAYOUT.chroma[plane])
    if y >= 2:
        square = LAYOUT.lower_chroma[plane]
    describe(block, CHROMA_AC, chroma_index(plane, x, y), square + 16 * (2 * (y & 1) + x), scan + 1, 15)
    block.has_left_inside, block.left = x, chroma_index(plane, 1 - x, y)
    block.has_top_inside, block.top = y > 0, chroma_index(plane, x, (y + rows - 1) % rows)


def describe_walk(blocks: Block, is_field: bool, is_422: bool, division: int) -> None:
    scan = scan_for(is_field, ZIGZAG_4X4, FIELD_SCAN_4X4)
    describe(blocks, LUMA_DC, LUMA_DC_BLOCK, LAYOUT.luma_dc, scan, 16)
    for step in range(16):
        describe_luma(blocks + LUMA_STEPS + step, step, division, is_field)
    rows = 4 if is_422 else 2
    for plane in range(2):
        dc = blocks + CHROMA_DC_STEPS + plane
        if is_422:
            describe(dc, CHROMA_422_DC, CB_DC_BLOCK + plane, LAYOUT.chroma_dc[plane], CHROMA_422_DC_SCAN, 8)
        else:
            describe(dc, CHROMA_DC, CB_DC_BLOCK + plane, LAYOUT.chroma_dc[plane], CHROMA_DC_SCAN, 4)
        for step in range(2 * rows):
            block = blocks + CHROMA_AC_STEPS + 2 * rows * plane + step
            describe_chroma(block, plane, step & 1, step >> 1, rows, scan)


def steps_of(is_422: bool, division: int, pattern: int) -> int:
    steps = cython.declare(uint64_t, division == IN_16X16)
    for quadrant in range(4):
        if pattern >> quadrant & 1:
            steps |= (0b0001 if division == IN_8X8 else 0b1111) << (LUMA_STEPS + 4 * quadrant)
    if pattern >> 4:
        steps |= 0b11 << CHROMA_DC_STEPS
    if pattern >> 5:
        steps |= cython.cast(uint64_t, 0xFFFF if is_422 else 0xFF) << CHROMA_AC_STEPS
    return steps


def tabulate() -> None:
    for is_422 in range(2):
        for division in range(4):
            describe_walk(BLOCKS[0][is_422][division], False, bool(is_422), division)
            describe_walk(BLOCKS[1][is_422][division], True, bool(is_422), division)
            for pattern in range(48):
                STEPS[is_422][division][pattern] = steps_of(bool(is_422), division, pattern)


tabulate()
