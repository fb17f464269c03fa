"""9.3.2: reads each element of a macroblock but its levels with CABAC."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    decode_bypass,
    decode_bypass_bits,
    decode_decision,
    decode_terminate,
    start_decoding,
)
from cython.cimports.bitskip.bitstream.fault import set_fault, set_range_fault
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    B_INTRA_TYPE,
    B_SUB_TYPE,
    B_TYPE,
    I_TYPE,
    P_INTRA_TYPE,
    P_SUB_TYPE,
    P_TYPE,
    PREDICTED_MODE_FLAG,
    REMAINING_MODE,
    b_type_context,
    chroma_mode_context,
    chroma_pattern_context,
    i_type_context,
    luma_pattern_context,
    mvd_context,
    qp_delta_context,
    ref_idx_context,
    skip_context,
    transform_size_context,
)
from cython.cimports.bitskip.bitstream.h264.parser import (
    Name,
    SliceParser,
    bit_position,
    mode_flag_name,
    mode_remainder_name,
    ref_idx_name,
    traced,
)
from cython.cimports.bitskip.bitstream.reader import fail, with_sign
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422


def start_engine(parser: SliceParser) -> None:
    """9.3.1.2, where the bit reader stands."""
    reader = cython.address(parser.reader)
    if not start_decoding(
        cython.address(parser.engine), reader.data, (reader.end >> 3) + 1, reader.position >> 3
    ):
        fail(reader, b"the arithmetic code starts with an illegal value", cython.NULL)


def read_bin(parser: SliceParser, context: int) -> int:
    return decode_decision(cython.address(parser.engine), parser.states[0] + context)


def cabac_skip_flag(parser: SliceParser) -> bool:
    context = skip_context(cython.address(parser.around), parser.slice.list_count)
    return traced(parser, b"mb_skip_flag", read_bin(parser, context))


def cabac_macroblock_type(parser: SliceParser) -> int:
    if parser.slice.list_count == 0:
        first = i_type_context(cython.address(parser.around))
        return traced(parser, b"mb_type", intra_type(parser, first, I_TYPE + 2, True))
    return traced(parser, b"mb_type", p_type(parser) if parser.slice.list_count == 1 else b_type(parser))


def intra_type(parser: SliceParser, first: int, base: int, in_i_slice: bool) -> int:
    """Table 9-36. I slices have a context for each bin; the others share some."""
    if not read_bin(parser, first):
        return 0
    if decode_terminate(cython.address(parser.engine)):
        return 25
    value = 1 + 12 * read_bin(parser, base + 1)
    if read_bin(parser, base + 2):
        value += 4 + 4 * read_bin(parser, base + 2 + in_i_slice)
    value += 2 * read_bin(parser, base + 3 + in_i_slice)
    return value + read_bin(parser, base + 3 + 2 * in_i_slice)


def p_type(parser: SliceParser) -> int:
    """Table 9-37."""
    if read_bin(parser, P_TYPE):
        return 5 + intra_type(parser, P_INTRA_TYPE, P_INTRA_TYPE, False)
    if read_bin(parser, P_TYPE + 1):
        return 2 - read_bin(parser, P_TYPE + 3)
    return 3 * read_bin(parser, P_TYPE + 2)


def b_type(parser: SliceParser) -> int:
    """Table 9-37."""
    if not read_bin(parser, b_type_context(cython.address(parser.around))):
        return 0
    if not read_bin(parser, B_TYPE + 3):
        return 1 + read_bin(parser, B_TYPE + 5)
    bins = read_bin(parser, B_TYPE + 4)
    for _ in range(3):
        bins = 2 * bins + read_bin(parser, B_TYPE + 5)
    if bins < 8:
        return bins + 3
    if bins == 13:
        return 23 + intra_type(parser, B_INTRA_TYPE, B_INTRA_TYPE, False)
    if bins > 13:
        return 11 if bins == 14 else 22
    return 2 * bins + read_bin(parser, B_TYPE + 5) - 4


def cabac_sub_type(parser: SliceParser) -> int:
    """Table 9-38."""
    if parser.slice.list_count == 2:
        value = b_sub_type(parser)
    elif read_bin(parser, P_SUB_TYPE):
        value = 0
    elif read_bin(parser, P_SUB_TYPE + 1):
        value = 3 - read_bin(parser, P_SUB_TYPE + 2)
    else:
        value = 1
    return traced(parser, b"sub_mb_type", value)


def b_sub_type(parser: SliceParser) -> int:
    if not read_bin(parser, B_SUB_TYPE):
        return 0
    if not read_bin(parser, B_SUB_TYPE + 1):
        return 1 + read_bin(parser, B_SUB_TYPE + 3)
    value = 3
    if read_bin(parser, B_SUB_TYPE + 2):
        if read_bin(parser, B_SUB_TYPE + 3):
            return 11 + read_bin(parser, B_SUB_TYPE + 3)
        value = 7
    value += 2 * read_bin(parser, B_SUB_TYPE + 3)
    return value + read_bin(parser, B_SUB_TYPE + 3)


def cabac_transform_size(parser: SliceParser) -> bool:
    context = transform_size_context(cython.address(parser.around))
    return traced(parser, b"transform_size_8x8_flag", read_bin(parser, context))


def cabac_intra_mode(parser: SliceParser) -> int:
    """The remainder, or -1 for the predicted mode."""
    if traced(parser, mode_flag_name(parser.mb), read_bin(parser, PREDICTED_MODE_FLAG)):
        return -1
    value = 0
    for place in range(3):
        value |= read_bin(parser, REMAINING_MODE) << place
    return traced(parser, mode_remainder_name(parser.mb), value)


def cabac_chroma_mode(parser: SliceParser) -> int:
    mode = 0
    while mode < 3 and read_bin(parser, chroma_mode_context(cython.address(parser.around), mode)):
        mode += 1
    return traced(parser, b"intra_chroma_pred_mode", mode)


def cabac_pattern(parser: SliceParser) -> int:
    around = parser.around  # a copy, which the decoding of bins cannot change
    pattern = 0
    for quadrant in range(4):
        pattern |= (
            read_bin(parser, luma_pattern_context(cython.address(around), pattern, quadrant)) << quadrant
        )
    has_chroma = bool(parser.slice.chroma_format <= CHROMA_422)
    if has_chroma and read_bin(parser, chroma_pattern_context(cython.address(around), 0)):
        pattern |= 16 << read_bin(parser, chroma_pattern_context(cython.address(around), 1))
    return traced(parser, b"coded_block_pattern", pattern)


def cabac_qp_delta(parser: SliceParser, limit: int) -> int:
    """From -limit to limit - 1."""
    start = bit_position(parser)
    code = 0
    while code <= 2 * limit and read_bin(parser, qp_delta_context(parser.qp_delta, code)):
        code += 1
    delta = traced(parser, b"mb_qp_delta", (code + 1) >> 1 if code & 1 else -(code >> 1))
    if delta >= limit:
        set_range_fault(cython.address(parser.reader.fault), b"mb_qp_delta", start, delta, -limit, limit - 1)
        return 0
    return delta


def cabac_ref_idx(parser: SliceParser, list: int, quadrant: int) -> int:
    start, last = bit_position(parser), parser.slice.list_sizes[list] - 1
    around, name = cython.address(parser.around), ref_idx_name(list)
    ref_idx = 0
    while ref_idx <= last and read_bin(parser, ref_idx_context(parser.mb, around, list, quadrant, ref_idx)):
        ref_idx += 1
    if traced(parser, name, ref_idx) > last:
        set_range_fault(cython.address(parser.reader.fault), name, start, ref_idx, 0, last)
        return 0
    return ref_idx


def cabac_mvd(parser: SliceParser, component: int, sums: int, name: Name) -> int:
    if not read_bin(parser, mvd_context(sums, component, 0)):
        return traced(parser, name, 0)
    size = cython.declare(cython.int, 1)
    while size < 9 and read_bin(parser, mvd_context(sums, component, size)):
        size += 1
    if size == 9:
        size += cabac_escape(parser, 3, name)
    sign = decode_bypass(cython.address(parser.engine))
    return traced(parser, name, with_sign(size, sign))


def cabac_escape(parser: SliceParser, order: int, name: Name) -> int:
    """9.3.2.3: an Exp-Golomb suffix of bypass bins."""
    engine = cython.address(parser.engine)
    start, length = bit_position(parser), order
    while decode_bypass(engine):
        length += 1
        if length > 22:
            set_fault(cython.address(parser.reader.fault), b"the code is too long", name, start)
            return 0
    return (1 << length) - (1 << order) + decode_bypass_bits(engine, length)
