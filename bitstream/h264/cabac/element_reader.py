"""9.3.2, 9.3.3.1: reads each element of a macroblock but its levels with CABAC.

ABSENT has the kind I_4X4 and zeros elsewhere, which is what most contexts want of a missing neighbour.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    decode_bypass,
    decode_bypass_bits,
    decode_decision,
    decode_terminate,
    initial_state,
    start_decoding,
)
from cython.cimports.bitskip.bitstream.fault import set_fault, set_range_fault
from cython.cimports.bitskip.bitstream.h264.macroblock import B_SKIP, I_8X8, P_SKIP, Macroblock
from cython.cimports.bitskip.bitstream.h264.parser import (
    CONTEXT_COUNT,
    SliceParser,
    bit_position,
    mode_flag_name,
    mode_remainder_name,
    noted,
)
from cython.cimports.bitskip.bitstream.reader import fail, with_sign
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP

from bitskip.bitstream.h264.cabac.tables import initial_values

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import (
        B_INTRA_TYPE,
        B_SKIP_FLAG,
        B_SUB_TYPE,
        B_TYPE,
        CHROMA_MODE,
        CHROMA_PATTERN,
        I_TYPE,
        LUMA_PATTERN,
        MVD_X,
        MVD_Y,
        OFFSETS,
        P_INTRA_TYPE,
        P_SKIP_FLAG,
        P_SUB_TYPE,
        P_TYPE,
        PREDICTED_MODE_FLAG,
        QP_DELTA,
        REF_IDX,
        REMAINING_MODE,
        SLOPES,
        TRANSFORM_SIZE,
    )

for row in range(4):
    for column, m, n in initial_values(row):
        SLOPES[row][column], OFFSETS[row][column] = m, n


def start_contexts(parser: SliceParser, table: int, qp: int) -> None:
    for index in range(CONTEXT_COUNT):
        parser.contexts[index] = initial_state(SLOPES[table][index], OFFSETS[table][index], qp)


def start_engine(parser: SliceParser) -> None:
    """9.3.1.2, where the bit reader stands."""
    reader = cython.address(parser.reader)
    if not start_decoding(
        cython.address(parser.engine), reader.data, (reader.end >> 3) + 1, reader.position >> 3
    ):
        fail(reader, b"the arithmetic code starts with an illegal value", cython.NULL)


def decide(parser: SliceParser, context: int) -> int:
    return decode_decision(cython.address(parser.engine), parser.contexts + context)


def cabac_skip_flag(parser: SliceParser) -> bool:
    around = cython.address(parser.around)
    skip = P_SKIP if parser.slice.list_count == 1 else B_SKIP
    context = cython.declare(cython.int, P_SKIP_FLAG if skip == P_SKIP else B_SKIP_FLAG)
    context += (around.available & LEFT != 0) & (around.left.kind != skip)
    context += (around.available & TOP != 0) & (around.top.kind != skip)
    return noted(parser, b"mb_skip_flag", decide(parser, context))


def cabac_macroblock_type(parser: SliceParser) -> int:
    if parser.slice.list_count == 0:
        first = cython.declare(
            cython.int, I_TYPE + (parser.around.left.kind > I_8X8) + (parser.around.top.kind > I_8X8)
        )
        return noted(parser, b"mb_type", intra_type(parser, first, I_TYPE + 2, True))
    return noted(parser, b"mb_type", p_type(parser) if parser.slice.list_count == 1 else b_type(parser))


def intra_type(parser: SliceParser, first: int, base: int, in_i_slice: bool) -> int:
    """Table 9-36. I slices have a context for each bin; the others share some."""
    if not decide(parser, first):
        return 0
    if decode_terminate(cython.address(parser.engine)):
        return 25
    value = 1 + 12 * decide(parser, base + 1)
    if decide(parser, base + 2):
        value += 4 + 4 * decide(parser, base + 2 + in_i_slice)
    value += 2 * decide(parser, base + 3 + in_i_slice)
    return value + decide(parser, base + 3 + 2 * in_i_slice)


def p_type(parser: SliceParser) -> int:
    """Table 9-37."""
    if decide(parser, P_TYPE):
        return 5 + intra_type(parser, P_INTRA_TYPE, P_INTRA_TYPE, False)
    if decide(parser, P_TYPE + 1):
        return 2 - decide(parser, P_TYPE + 3)
    return 3 * decide(parser, P_TYPE + 2)


def b_type(parser: SliceParser) -> int:
    """Table 9-37."""
    around = cython.address(parser.around)
    context = cython.declare(cython.int, B_TYPE)
    context += (around.available & LEFT != 0) & (around.left.kind < B_SKIP)
    context += (around.available & TOP != 0) & (around.top.kind < B_SKIP)
    if not decide(parser, context):
        return 0
    if not decide(parser, B_TYPE + 3):
        return 1 + decide(parser, B_TYPE + 5)
    bins = decide(parser, B_TYPE + 4)
    for _ in range(3):
        bins = 2 * bins + decide(parser, B_TYPE + 5)
    if bins < 8:
        return bins + 3
    if bins == 13:
        return 23 + intra_type(parser, B_INTRA_TYPE, B_INTRA_TYPE, False)
    if bins > 13:
        return 11 if bins == 14 else 22
    return 2 * bins + decide(parser, B_TYPE + 5) - 4


def cabac_sub_type(parser: SliceParser) -> int:
    """Table 9-38."""
    if parser.slice.list_count == 2:
        value = b_sub_type(parser)
    elif decide(parser, P_SUB_TYPE):
        value = 0
    elif decide(parser, P_SUB_TYPE + 1):
        value = 3 - decide(parser, P_SUB_TYPE + 2)
    else:
        value = 1
    return noted(parser, b"sub_mb_type", value)


def b_sub_type(parser: SliceParser) -> int:
    if not decide(parser, B_SUB_TYPE):
        return 0
    if not decide(parser, B_SUB_TYPE + 1):
        return 1 + decide(parser, B_SUB_TYPE + 3)
    value = 3
    if decide(parser, B_SUB_TYPE + 2):
        if decide(parser, B_SUB_TYPE + 3):
            return 11 + decide(parser, B_SUB_TYPE + 3)
        value = 7
    value += 2 * decide(parser, B_SUB_TYPE + 3)
    return value + decide(parser, B_SUB_TYPE + 3)


def cabac_transform_size(parser: SliceParser) -> bool:
    context = cython.declare(
        cython.int, TRANSFORM_SIZE + parser.around.left.transform_8x8 + parser.around.top.transform_8x8
    )
    return noted(parser, b"transform_size_8x8_flag", decide(parser, context))


def cabac_intra_mode(parser: SliceParser) -> int:
    """The remainder, or -1 for the predicted mode."""
    if noted(parser, mode_flag_name(parser.mb), decide(parser, PREDICTED_MODE_FLAG)):
        return -1
    value = 0
    for place in range(3):
        value |= decide(parser, REMAINING_MODE) << place
    return noted(parser, mode_remainder_name(parser.mb), value)


def cabac_chroma_mode(parser: SliceParser) -> int:
    context = cython.declare(
        cython.int, CHROMA_MODE + (parser.around.left.chroma_mode != 0) + (parser.around.top.chroma_mode != 0)
    )
    mode = 0
    while mode < 3 and decide(parser, context):
        mode += 1
        context = CHROMA_MODE + 3
    return noted(parser, b"intra_chroma_pred_mode", mode)


def pattern_bin(parser: SliceParser, quadrant: int, left: int, top: int) -> int:
    """`left` and `top` are the patterns that hold the quadrant's neighbours."""
    is_left_empty, is_top_empty = ~left >> (quadrant ^ 1) & 1, ~top >> (quadrant ^ 2) & 1
    return decide(parser, LUMA_PATTERN + is_left_empty + 2 * is_top_empty) << quadrant


def cabac_pattern(parser: SliceParser) -> int:
    """9.3.3.1.1.4. An I_PCM macroblock has the pattern of one with all blocks coded."""
    around = cython.address(parser.around)
    left = cython.declare(cython.int, around.left.coded_block_pattern if around.available & LEFT else 15)
    top = cython.declare(cython.int, around.top.coded_block_pattern if around.available & TOP else 15)
    pattern = pattern_bin(parser, 0, left, top)
    pattern |= pattern_bin(parser, 1, pattern, top)
    pattern |= pattern_bin(parser, 2, left, pattern)
    pattern |= pattern_bin(parser, 3, pattern, pattern)
    if parser.slice.has_chroma and decide(parser, CHROMA_PATTERN + (left > 15) + 2 * (top > 15)):
        pattern |= 16 << decide(parser, CHROMA_PATTERN + 4 + (left >> 5) + 2 * (top >> 5))
    return noted(parser, b"coded_block_pattern", pattern)


def cabac_qp_delta(parser: SliceParser, limit: int) -> int:
    """From -limit to limit - 1."""
    start = bit_position(parser)
    context = cython.declare(cython.int, QP_DELTA + (parser.qp_delta != 0))
    code = 0
    while code <= 2 * limit and decide(parser, context):
        code += 1
        context = QP_DELTA + 2 + (code > 1)
    delta = noted(parser, b"mb_qp_delta", (code + 1) >> 1 if code & 1 else -(code >> 1))
    if delta >= limit:
        set_range_fault(cython.address(parser.reader.fault), b"mb_qp_delta", start, delta, -limit, limit - 1)
        return 0
    return delta


def has_later_reference(mb: Macroblock, list: int, quadrant: int) -> bool:
    """Whether a ref_idx above 0 was sent for the quadrant."""
    return (mb.ref_idx[list][quadrant] > 0) & ~mb.direct_quadrants >> quadrant


def cabac_ref_idx(parser: SliceParser, list: int, quadrant: int) -> int:
    """9.3.3.1.1.6."""
    start, last = bit_position(parser), parser.slice.list_sizes[list] - 1
    mb = cython.declare(cython.pointer[cython.const[Macroblock]], parser.mb)
    left = has_later_reference(mb if quadrant & 1 else parser.around.left, list, quadrant ^ 1)
    top = has_later_reference(mb if quadrant & 2 else parser.around.top, list, quadrant ^ 2)
    context = cython.declare(cython.int, REF_IDX + left + 2 * top)
    ref_idx = 0
    while ref_idx <= last and decide(parser, context):
        ref_idx += 1
        context = REF_IDX + 4 + (ref_idx > 1)
    name = cython.declare(cython.p_const_char, b"ref_idx_l0")
    if list:
        name = b"ref_idx_l1"
    if noted(parser, name, ref_idx) > last:
        set_range_fault(cython.address(parser.reader.fault), name, start, ref_idx, 0, last)
        return 0
    return ref_idx


def cabac_vector_difference(parser: SliceParser, component: int, around: int, name: bytes) -> int:
    """9.3.3.1.1.7. `around` is the sum of the sizes of this component to the left and above."""
    base = cython.declare(cython.int, MVD_Y if component else MVD_X)
    if not decide(parser, base + (around > 2) + (around > 32)):
        return noted(parser, name, 0)
    size = cython.declare(cython.int, 1)
    while size < 9 and decide(parser, base + min(size + 2, 6)):
        size += 1
    if size == 9:
        size += cabac_escape(parser, 3, name)
    sign = decode_bypass(cython.address(parser.engine))
    return noted(parser, name, with_sign(size, sign))


def cabac_escape(parser: SliceParser, order: int, name: bytes) -> int:
    """9.3.2.3: an Exp-Golomb suffix of bypass bins."""
    engine = cython.address(parser.engine)
    start, length = bit_position(parser), order
    while decode_bypass(engine):
        length += 1
        if length > 20:
            set_fault(cython.address(parser.reader.fault), b"the code is too long", name, start)
            return 0
    return (1 << length) - (1 << order) + decode_bypass_bits(engine, length)
