# distutils: extra_compile_args = -finline-limit=1500
"""7.3.5.3.3, 9.3.3.1.3: reads a macroblock's levels with CABAC."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    ArithmeticDecoder,
    decode_bypass,
    decode_decision,
    decoded_bits,
)
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import cabac_escape
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    I_16X16,
    I_PCM,
    LUMA_DC_BLOCK,
    QUADRANT_BLOCKS,
    Levels,
    Macroblock,
    first_block_of,
    is_intra,
)
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, noted
from cython.cimports.bitskip.bitstream.h264.tables import CHROMA_DC_SCAN, ZIGZAG_4X4, ZIGZAG_8X8, Scan
from cython.cimports.bitskip.bitstream.reader import has_failed, unlikely, with_sign
from cython.cimports.bitskip.bitstream.trace import log_element
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.libc.stdint import uint8_t
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.cabac.residual_reader import (
        ALL_BLOCKS,
        CHROMA_AC,
        CHROMA_DC,
        CHROMA_FIRST_COLUMN,
        CHROMA_FIRST_ROW,
        CHROMA_SECOND_COLUMN,
        CHROMA_SECOND_ROW,
        CODED_FLAG,
        DC_BLOCKS,
        LUMA_4X4,
        LUMA_8X8,
        LUMA_AC,
        LUMA_DC,
        LUMA_FIRST_COLUMN,
        LUMA_FIRST_ROW,
        LUMA_LATER_COLUMNS,
        LUMA_LATER_ROWS,
        Outside,
    )

# Tables 9-34 and 9-40, by ctxBlockCat.
BLOCK_SIZES = [16, 15, 16, 4, 15, 64]
SIGNIFICANT_CONTEXTS = [105, 120, 134, 149, 152, 402]
LAST_CONTEXTS = [166, 181, 195, 210, 213, 417]
LEVEL_CONTEXTS = [227, 237, 247, 257, 266, 426]

# Table 9-43, by scan position.
# fmt: off
SIGNIFICANT_8X8 = [
    0, 1, 2, 3, 4, 5, 5, 4, 4, 3, 3, 4, 4, 4, 5, 5, 4, 4, 4, 4, 3, 3, 6, 7, 7, 7, 8, 9, 10, 9, 8, 7,
    7, 6, 11, 12, 13, 11, 6, 7, 8, 9, 14, 10, 9, 8, 6, 11, 12, 13, 11, 6, 9, 14, 10, 9, 11, 12, 13, 11,
    14, 10, 12,
]
LAST_8X8 = [
    0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,
    3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8,
]
# fmt: on

# By history: 0 to 3 count the levels of size 1 while there is no larger one; 4 to 7 count the larger ones.
FIRST_BIN_CONTEXTS = [1, 2, 3, 4, 0, 0, 0, 0]
LATER_BIN_CONTEXTS = [5, 5, 5, 5, 6, 7, 8, 9]
AFTER_ONE = [1, 2, 3, 3, 4, 5, 6, 7]
AFTER_MORE = [4, 4, 4, 4, 5, 6, 7, 7]


def flags_of(mb: Macroblock, other: Macroblock, available: bool) -> int:
    """9.3.3.1.1.9: what a neighbour's coded_block_flags count as."""
    if not available:
        return ALL_BLOCKS if is_intra(mb) else 0
    return ALL_BLOCKS if other.kind == I_PCM else other.coded_blocks


def read_cabac_residual(parser: SliceParser) -> None:
    mb, residual = parser.mb, cython.address(parser.residual)
    left = flags_of(mb, parser.around.left, parser.around.available & LEFT)
    top = flags_of(mb, parser.around.top, parser.around.available & TOP)
    outside = cython.declare(Outside)
    outside.left = left >> 3 & LUMA_FIRST_COLUMN | left >> 1 & CHROMA_FIRST_COLUMN | left & DC_BLOCKS
    outside.top = top >> 12 & LUMA_FIRST_ROW | top >> 2 & CHROMA_FIRST_ROW | top & DC_BLOCKS

    first = cython.declare(cython.int, mb.kind == I_16X16)
    if first:
        read_flagged_block(parser, outside, LUMA_DC, LUMA_DC_BLOCK, residual.luma_dc, ZIGZAG_4X4)
    for quadrant in range(4):
        if not mb.coded_block_pattern >> quadrant & 1:
            continue
        corner = first_block_of(quadrant)
        if mb.transform_8x8:
            memset(residual.luma + 64 * quadrant, 0, 64 * 4)
            count = min(read_block(parser, LUMA_8X8, residual.luma + 64 * quadrant, ZIGZAG_8X8), 16)
            mb.total_coeff[corner] = mb.total_coeff[corner + 1] = count
            mb.total_coeff[corner + 4] = mb.total_coeff[corner + 5] = count
            mb.coded_blocks |= QUADRANT_BLOCKS << corner
            continue
        for part in range(4):
            block = corner + (part & 1) + 2 * (part & 2)
            category = LUMA_AC if first else LUMA_4X4
            read_flagged_block(
                parser, outside, category, block, residual.luma + 16 * block, ZIGZAG_4X4 + first
            )

    if mb.coded_block_pattern >> 4:
        for plane in range(2):
            levels = cython.declare(Levels, residual.chroma_dc[plane])
            read_flagged_block(parser, outside, CHROMA_DC, CB_DC_BLOCK + plane, levels, CHROMA_DC_SCAN)
    if mb.coded_block_pattern >> 5:
        for index in range(8):
            levels = residual.chroma[index >> 2] + 16 * (index & 3)
            read_flagged_block(parser, outside, CHROMA_AC, CB_BLOCKS + index, levels, ZIGZAG_4X4 + 1)


def read_flagged_block(
    parser: SliceParser, outside: Outside, category: int, block: int, levels: Levels, scan: Scan
) -> None:
    """coded_block_flag, and the levels if it is set."""
    mb, own = parser.mb, parser.mb.coded_blocks
    left = outside.left | own << 1 & (LUMA_LATER_COLUMNS | CHROMA_SECOND_COLUMN)
    top = outside.top | own << 4 & LUMA_LATER_ROWS | own << 2 & CHROMA_SECOND_ROW
    context = parser.contexts + CODED_FLAG + 4 * category + (left >> block & 1) + 2 * (top >> block & 1)
    if noted(parser, b"coded_block_flag", decode_decision(cython.address(parser.engine), context)):
        memset(levels, 0, 4 * 4 if category == CHROMA_DC else 16 * 4)
        count = read_block(parser, category, levels, scan)
        mb.coded_blocks |= 1 << block
        if block < LUMA_DC_BLOCK:
            mb.total_coeff[block] = count


def traced(parser: SliceParser, engine: ArithmeticDecoder, name: bytes, value: int) -> int:
    """`noted`, for a copy of the engine."""
    if unlikely(parser.reader.trace != cython.NULL) and not has_failed(cython.address(parser.reader)):
        log_element(parser.reader.trace, name, decoded_bits(engine), value)
    return value


def read_places(
    parser: SliceParser, engine: ArithmeticDecoder, category: int, is_8x8: bool, places: list[int]
) -> int:
    """The significance map, as scan positions. Returns their number."""
    significant = parser.contexts + SIGNIFICANT_CONTEXTS[category]
    last = parser.contexts + LAST_CONTEXTS[category]
    end = BLOCK_SIZES[category] - 1
    count = 0
    for place in range(end):
        context = significant + (SIGNIFICANT_8X8[place] if is_8x8 else place)
        if traced(parser, engine, b"significant_coeff_flag", decode_decision(engine, context)):
            places[count] = place
            count += 1
            context = last + (LAST_8X8[place] if is_8x8 else place)
            if traced(parser, engine, b"last_significant_coeff_flag", decode_decision(engine, context)):
                return count
    places[count] = end
    return count + 1


def read_block(parser: SliceParser, category: int, levels: Levels, scan: Scan) -> int:
    """Into levels that are cleared. Returns how many are not 0."""
    copy = parser.engine  # which stays in registers
    engine = cython.address(copy)
    places = cython.declare(uint8_t[64])
    if category == LUMA_8X8:
        count = read_places(parser, engine, LUMA_8X8, True, places)
    else:
        count = read_places(parser, engine, category, False, places)
    contexts = parser.contexts + LEVEL_CONTEXTS[category]
    history = cython.declare(cython.int, 0)
    for index in range(count - 1, -1, -1):
        size = cython.declare(cython.int, 1)
        if decode_decision(engine, contexts + FIRST_BIN_CONTEXTS[history]):
            size = 2
            while size < 15 and decode_decision(engine, contexts + LATER_BIN_CONTEXTS[history]):
                size += 1
            if unlikely(size == 15):
                parser.engine = copy
                size += cabac_escape(parser, 0, b"coeff_abs_level_minus1")
                copy = parser.engine
            history = AFTER_MORE[history]
        else:
            history = AFTER_ONE[history]
        traced(parser, engine, b"coeff_abs_level_minus1", size - 1)
        sign = traced(parser, engine, b"coeff_sign_flag", decode_bypass(engine))
        levels[scan[places[index]]] = with_sign(size, sign)
    parser.engine = copy
    return count
