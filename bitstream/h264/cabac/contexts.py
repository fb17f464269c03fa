"""9.3.1.1, 9.3.3.1.3: how CABAC's contexts start, and those of a block's levels."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import initial_state
from cython.cimports.bitskip.bitstream.h264.residual_blocks import CHROMA_422_DC, LUMA_8X8
from cython.cimports.libc.stdint import uint8_t

from bitskip.bitstream.h264.cabac.tables import initial_values

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
        BLOCK_CONTEXTS,
        CONTEXT_COUNT,
        OFFSETS,
        SLOPES,
        States,
    )

# Tables 9-34 and 9-40, by ctxBlockCat. Two rows are for frames and for fields.
CODED_FLAG_OFFSETS = (85, 89, 93, 97, 101, 460, 97)
SIGNIFICANT_OFFSETS = ((105, 120, 134, 149, 152, 402, 149), (277, 292, 306, 321, 324, 436, 321))
LAST_OFFSETS = ((166, 181, 195, 210, 213, 417, 210), (338, 353, 367, 382, 385, 451, 382))
LEVEL_OFFSETS = (227, 237, 247, 257, 266, 426, 257)

# By scan position. Those of 8x8 blocks are Table 9-43.
BY_POSITION = cython.declare(uint8_t[15], list(range(15)))
CHROMA_422_DC_INCREMENTS = cython.declare(uint8_t[7], [0, 0, 1, 1, 2, 2, 2])
# fmt: off
SIGNIFICANT_8X8 = cython.declare(uint8_t[63], [
    0, 1, 2, 3, 4, 5, 5, 4, 4, 3, 3, 4, 4, 4, 5, 5, 4, 4, 4, 4, 3, 3, 6, 7, 7, 7, 8, 9, 10, 9, 8, 7,
    7, 6, 11, 12, 13, 11, 6, 7, 8, 9, 14, 10, 9, 8, 6, 11, 12, 13, 11, 6, 9, 14, 10, 9, 11, 12, 13, 11,
    14, 10, 12,
])
SIGNIFICANT_8X8_FIELD = cython.declare(uint8_t[63], [
    0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 7, 7, 8, 4, 5, 6, 9, 10, 10, 8, 11, 12, 11, 9, 9, 10, 10, 8, 11, 12, 11,
    9, 9, 10, 10, 8, 11, 12, 11, 9, 9, 10, 10, 8, 13, 13, 9, 9, 10, 10, 8, 13, 13, 9, 9, 10, 10, 14, 14,
    14, 14, 14,
])
LAST_8X8 = cython.declare(uint8_t[63], [
    0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,
    3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8,
])
# fmt: on

# By history: 0 to 3 count the levels of size 1 while there is no larger one; 4 to 7 count the larger ones.
FIRST_BIN_INCREMENTS = [1, 2, 3, 4, 0, 0, 0, 0]
LATER_BIN_INCREMENTS = cython.declare(uint8_t[8], [5, 5, 5, 5, 6, 7, 8, 9])
CHROMA_DC_LATER_BIN_INCREMENTS = cython.declare(uint8_t[8], [5, 5, 5, 5, 6, 7, 8, 8])
AFTER_ONE = [1, 2, 3, 3, 4, 5, 6, 7]
AFTER_MORE = [4, 4, 4, 4, 5, 6, 7, 7]


def start_contexts(states: States, list_count: int, cabac_init_idc: int, slice_qp: int) -> None:
    """`slice_qp` is SliceQPY, without the offset for bit depth."""
    table = 1 + cabac_init_idc if list_count else 0
    for index in range(CONTEXT_COUNT):
        states[index] = initial_state(SLOPES[table][index], OFFSETS[table][index], slice_qp)


def tabulate() -> None:
    for table in range(4):
        for first, numbers in initial_values(table).items():
            for place in range(len(numbers) // 2):
                index = cython.cast(cython.int, first) + place
                SLOPES[table][index], OFFSETS[table][index] = numbers[2 * place], numbers[2 * place + 1]
    for is_field in range(2):
        for category in range(7):
            contexts = cython.address(BLOCK_CONTEXTS[is_field][category])
            contexts.coded_flag, contexts.level = CODED_FLAG_OFFSETS[category], LEVEL_OFFSETS[category]
            contexts.significant = SIGNIFICANT_OFFSETS[is_field][category]
            contexts.last = LAST_OFFSETS[is_field][category]
            contexts.significant_increments = contexts.last_increments = BY_POSITION
            contexts.later_bin_increments = LATER_BIN_INCREMENTS
        contexts = cython.address(BLOCK_CONTEXTS[is_field][cython.cast(cython.int, LUMA_8X8)])
        contexts.significant_increments = SIGNIFICANT_8X8
        if is_field:
            contexts.significant_increments = SIGNIFICANT_8X8_FIELD
        contexts.last_increments = LAST_8X8
        contexts = cython.address(BLOCK_CONTEXTS[is_field][cython.cast(cython.int, CHROMA_422_DC)])
        contexts.significant_increments = contexts.last_increments = CHROMA_422_DC_INCREMENTS
        contexts.later_bin_increments = CHROMA_DC_LATER_BIN_INCREMENTS


tabulate()
