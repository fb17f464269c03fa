"""9.3.2: writes or counts each element of a macroblock but its levels with CABAC."""

import cython
from cython.cimports.bitskip.bitstream.cabac.encoding import encode_terminate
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
)
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X16, SHAPE_16X8, Macroblock
from cython.cimports.bitskip.bitstream.h264.macroblock_types import FIRST_INTRA_TYPES, PCM_TYPE
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter, write_bin, write_bypass
from cython.cimports.bitskip.bitstream.writer import signed_code
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.libc.stdlib import abs

# Tables 9-37 and 9-38: the bins of mb_type and sub_mb_type in B slices.
B_TYPE_STRINGS = """0 100 101 110000 110001 110010 110011 110100 110101 110110 110111 111110 1110000 1110001
    1110010 1110011 1110100 1110101 1110110 1110111 1111000 1111001 111111""".split()  # noqa: SIM905
B_SUB_TYPE_STRINGS = "0 100 101 11000 11001 11010 11011 111000 111001 111010 111011 11110 11111".split()  # noqa: SIM905
B_TYPE_LENGTHS = [len(bins) for bins in B_TYPE_STRINGS]
B_TYPE_BINS = [int(bins, 2) for bins in B_TYPE_STRINGS]
B_SUB_TYPE_LENGTHS = [len(bins) for bins in B_SUB_TYPE_STRINGS]
B_SUB_TYPE_BINS = [int(bins, 2) for bins in B_SUB_TYPE_STRINGS]


def put_macroblock_type(writer: SliceWriter, around: Neighbours, mb_type: int) -> None:
    list_count = writer.slice.list_count
    intra_type = mb_type - FIRST_INTRA_TYPES[list_count]
    if list_count == 0:
        put_intra_type(writer, intra_type, i_type_context(around), I_TYPE + 2, True)
    elif list_count == 2 and intra_type < 0:
        put_b_type(writer, around, B_TYPE_LENGTHS[mb_type], B_TYPE_BINS[mb_type])
    elif list_count == 2:
        put_b_type(writer, around, 6, 0b111101)
        put_intra_type(writer, intra_type, B_INTRA_TYPE, B_INTRA_TYPE, False)
    elif intra_type >= 0:
        write_bin(writer, P_TYPE, 1)
        put_intra_type(writer, intra_type, P_INTRA_TYPE, P_INTRA_TYPE, False)
    else:
        is_halved = 1 if mb_type in (SHAPE_16X8, SHAPE_8X16) else 0
        write_bin(writer, P_TYPE, 0)
        write_bin(writer, P_TYPE + 1, is_halved)
        write_bin(writer, P_TYPE + 2 + is_halved, mb_type & 1)


def put_intra_type(writer: SliceWriter, value: int, first: int, base: int, in_i_slice: bool) -> None:
    """Table 9-36. I slices have a context for each bin; the others share some."""
    write_bin(writer, first, value != 0)
    if value == 0:
        return
    if not writer.is_counting:
        encode_terminate(cython.address(writer.engine), value == PCM_TYPE)
    if value == PCM_TYPE:
        return
    mode, chroma = (value - 1) & 3, ((value - 1) >> 2) % 3
    write_bin(writer, base + 1, value > 12)
    write_bin(writer, base + 2, chroma != 0)
    if chroma:
        write_bin(writer, base + 2 + in_i_slice, chroma >> 1)
    write_bin(writer, base + 3 + in_i_slice, mode >> 1)
    write_bin(writer, base + 3 + 2 * in_i_slice, mode & 1)


def put_b_type(writer: SliceWriter, around: Neighbours, length: int, bins: int) -> None:
    write_bin(writer, b_type_context(around), length > 1)
    if length > 1:
        write_bin(writer, B_TYPE + 3, length > 3)
        write_bin(writer, B_TYPE + (4 if length > 3 else 5), bins >> (length - 3) & 1)
        for place in range(length - 4, -1, -1):
            write_bin(writer, B_TYPE + 5, bins >> place & 1)


def put_sub_type(writer: SliceWriter, sub_type: int) -> None:
    if writer.slice.list_count == 1:
        write_bin(writer, P_SUB_TYPE, sub_type == 0)
        if sub_type:
            write_bin(writer, P_SUB_TYPE + 1, sub_type > 1)
        if sub_type > 1:
            write_bin(writer, P_SUB_TYPE + 2, sub_type == 2)
        return
    length, bins = B_SUB_TYPE_LENGTHS[sub_type], B_SUB_TYPE_BINS[sub_type]
    write_bin(writer, B_SUB_TYPE, length > 1)
    if length > 1:
        write_bin(writer, B_SUB_TYPE + 1, length > 3)
        write_bin(writer, B_SUB_TYPE + (2 if length > 3 else 3), bins >> (length - 3) & 1)
        for place in range(length - 4, -1, -1):
            write_bin(writer, B_SUB_TYPE + 3, bins >> place & 1)


def put_intra_mode(writer: SliceWriter, mode: int, predicted: int) -> None:
    write_bin(writer, PREDICTED_MODE_FLAG, mode == predicted)
    if mode != predicted:
        remainder = mode - 1 if mode > predicted else mode
        for place in range(3):
            write_bin(writer, REMAINING_MODE, remainder >> place & 1)


def put_chroma_mode(writer: SliceWriter, around: Neighbours, mode: int) -> None:
    for bin in range(min(mode + 1, 3)):
        write_bin(writer, chroma_mode_context(around, bin), bin < mode)


def put_pattern(writer: SliceWriter, around: Neighbours, pattern: int) -> None:
    for quadrant in range(4):
        write_bin(writer, luma_pattern_context(around, pattern, quadrant), pattern >> quadrant & 1)
    write_bin(writer, chroma_pattern_context(around, 0), pattern > 15)
    if pattern > 15:
        write_bin(writer, chroma_pattern_context(around, 1), pattern >> 5)


def put_qp_delta(writer: SliceWriter, delta: int) -> None:
    code = cython.cast(cython.int, signed_code(delta))
    for bin in range(code + 1):
        write_bin(writer, qp_delta_context(writer.qp_delta, bin), bin < code)


def put_ref_idx(writer: SliceWriter, mb: Macroblock, around: Neighbours, list: int, quadrant: int) -> None:
    ref_idx = cython.cast(cython.int, mb.ref_idx[list][quadrant])
    for bin in range(ref_idx + 1):
        write_bin(writer, ref_idx_context(mb, around, list, quadrant, bin), bin < ref_idx)


def put_mvd(writer: SliceWriter, component: int, sums: int, value: int) -> None:
    size = abs(value)
    for bin in range(min(size + 1, 9)):
        write_bin(writer, mvd_context(sums, component, bin), bin < size)
    if size >= 9:
        put_escape(writer, 3, size - 9)
    if size:
        write_bypass(writer, 1, value < 0)


def put_escape(writer: SliceWriter, order: int, value: int) -> None:
    """9.3.2.3: an Exp-Golomb suffix of bypass bins."""
    length = highest_bit(value + (1 << order))
    write_bypass(writer, length - order + 1, (2 << (length - order)) - 2)
    write_bypass(writer, length, value + (1 << order) - (1 << length))
