"""The codes, scans and first probabilities of ABS format 2, and the steps that a slice takes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import initial_state
from cython.cimports.bitskip.bitstream.h264.abs.syntax import (
    FIRST_RANK_CONTEXT,
    FIXED_QP,
    JOINT_TYPE,
    LEAD_CLASSES,
    RANK_CONTEXTS,
    RANKED_CHROMA,
    RANKED_LUMA,
    SCAN_BY_MODE,
    TOOL_BLOCKS,
)

from bitskip.bitstream.h264.tables import zigzag

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.abs.tables import (
        LONGEST_TYPE_CODE,
        SCAN_PLACES_4X4,
        SCANS_4X4,
        SENT_AT_4X4,
        SENT_AT_8X8,
        TYPE_CODES,
        TYPE_LENGTHS,
        TYPE_SYMBOL_AT,
        TYPE_SYMBOLS,
    )
    from cython.cimports.bitskip.bitstream.h264.cabac.contexts import States

    from bitskip.bitstream.fields import Header

# For flat, middling and busy surroundings, a digit for each symbol.
CODE_LENGTHS = (
    "2768677756666656 6788898878777767 9999999989897886 249 579 9",
    "4666566556555554 6776767677766664 8998888788777774 459 568 9",
    "7776767686656563 7786868687767663 9997889698867662 689 889 9",
)
# A scan goes by rising a * x + b * y + c * |x - y|: the modes, then a, b and c.
SCAN_KEYS = (((0, 5, 7), 2, 5, 0), ((1, 6, 8), 5, 2, 0), ((3, 4), 2, 2, 1), ((2,), 0, 0, 0))

# A rank's context starts at the preCtxState of its place and its crowd, plus that of its lead. Fitted
# on foreman, mirrored and turned.
STATE_BY_CROWD = cython.declare(cython.int[12], [51, 61, 64, 71, 58, 66, 71, 72, 61, 67, 71, 73])
STATE_BY_LEAD = cython.declare(cython.int[5], [0, -5, -9, -14, -25])


def steps_of(sps: Header, pps: Header, has_fixed_qp: bool) -> int:
    """Those of an I slice."""
    if sps.get("abs_version") != 2:
        return 0
    return (
        RANKED_LUMA * sps.abs_luma_flag
        | RANKED_CHROMA * sps.abs_chroma_flag
        | SCAN_BY_MODE * sps.abs_scan_flag
        | JOINT_TYPE * (sps.abs_type_flag and not pps.entropy_coding_mode_flag)
        | FIXED_QP * (sps.abs_qp_flag and has_fixed_qp)
        | TOOL_BLOCKS * (sps.tool_modes_flag or sps.tool_predict_flag)
    )


def start_rank_contexts(states: States) -> None:
    for index in range(RANK_CONTEXTS):
        state = STATE_BY_CROWD[index // LEAD_CLASSES] + STATE_BY_LEAD[index % LEAD_CLASSES]
        states[FIRST_RANK_CONTEXT + index] = initial_state(0, state, 0)


def tabulate_codes() -> None:
    """Shorter codes come first, and among those of one length the lower symbols."""
    for table in range(3):
        for symbol, digit in enumerate(CODE_LENGTHS[table].replace(" ", "")):
            TYPE_LENGTHS[table][symbol] = int(digit)
        start = 0
        for length in range(1, LONGEST_TYPE_CODE + 1):
            for own in range(TYPE_SYMBOLS):
                if TYPE_LENGTHS[table][own] == length:
                    TYPE_CODES[table][own] = start >> (LONGEST_TYPE_CODE - length)
                    for _ in range(1 << (LONGEST_TYPE_CODE - length)):
                        TYPE_SYMBOL_AT[table][start] = own
                        start += 1


def scan_by(size: int, a: int, b: int, c: int) -> list[int]:
    keys = [a * x + b * y + c * abs(x - y) for y in range(size) for x in range(size)]
    return sorted(zigzag(size), key=keys.__getitem__)


def tabulate_scans() -> None:
    small_zigzag, large_zigzag = zigzag(4), zigzag(8)
    for modes, *key in SCAN_KEYS:
        small, large = scan_by(4, *key), scan_by(8, *key)
        for mode in modes:
            for place in range(16):
                SCANS_4X4[mode][place] = small[place]
                SCAN_PLACES_4X4[mode][place] = small.index(small_zigzag[place])
                SENT_AT_4X4[mode][small[place]] = small_zigzag[place]
            for place in range(64):
                SENT_AT_8X8[mode][large[place]] = large_zigzag[place]


tabulate_codes()
tabulate_scans()
