# distutils: extra_compile_args = -finline-limit=1500
"""7.3.4, 7.3.5: reads one macroblock into its record, with CAVLC or CABAC."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import decode_terminate
from cython.cimports.bitskip.bitstream.fault import set_fault
from cython.cimports.bitskip.bitstream.h264.abs.tables import start_rank_contexts
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import coded_around, start_contexts
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import (
    cabac_chroma_mode,
    cabac_intra_mode,
    cabac_macroblock_type,
    cabac_pattern,
    cabac_qp_delta,
    cabac_skip_flag,
    cabac_transform_size,
    start_engine,
)
from cython.cimports.bitskip.bitstream.h264.cabac.residual_reader import read_cabac_residual
from cython.cimports.bitskip.bitstream.h264.cavlc.residual_reader import read_cavlc_residual
from cython.cimports.bitskip.bitstream.h264.inter_reader import infer_skipped, read_inter_prediction
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_16X16,
    I_PCM,
    Macroblock,
    clear_macroblock,
    first_block_of,
    is_intra,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import FIRST_INTRA_TYPES, PCM_PATTERN, PCM_TYPE
from cython.cimports.bitskip.bitstream.h264.neighbours import predicted_intra_mode
from cython.cimports.bitskip.bitstream.h264.parser import (
    SliceParser,
    bit_position,
    catch_up,
    mode_flag_name,
    mode_remainder_name,
    reject,
    traced,
)
from cython.cimports.bitskip.bitstream.h264.partition_reader import read_from_partition
from cython.cimports.bitskip.bitstream.h264.pcm_reader import read_pcm
from cython.cimports.bitskip.bitstream.h264.plane_reader import read_plane_with_cabac
from cython.cimports.bitskip.bitstream.h264.slice_parameters import may_use_8x8_transform
from cython.cimports.bitskip.bitstream.h264.tables import (
    INTER_LUMA_PATTERNS,
    INTER_PATTERNS,
    INTRA_LUMA_PATTERNS,
    INTRA_PATTERNS,
)
from cython.cimports.bitskip.bitstream.reader import (
    consume,
    more_data,
    peek,
    read_bits,
    read_flag,
    read_mapped,
    read_se,
    read_ue,
    unlikely,
)
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422, CHROMA_444
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset


def start_slice_data(parser: SliceParser, cabac_init_idc: int) -> None:
    """With the reader after the slice header, and the parameters and the QP set."""
    parser.skip_run = -1
    parser.qp_delta = 0
    if parser.slice.cabac:
        reader = cython.address(parser.reader)
        start, count = reader.position, -reader.position & 7
        name = cython.declare(cython.p_const_char, b"cabac_alignment_one_bit")
        if cython.cast(cython.int, read_bits(reader, count, name)) != (1 << count) - 1:
            set_fault(cython.address(reader.fault), b"an alignment bit is 0", name, start)
        slice_qp = parser.qp - qp_bd_offset(parser.slice.depth)
        for plane in range(3 if parser.slice.chroma_format == CHROMA_444 else 1):
            start_contexts(parser.states[plane], parser.slice.list_count, cabac_init_idc, slice_qp)
        if parser.slice.abs_steps:
            start_rank_contexts(parser.states[0])
        start_engine(parser)


def read_macroblock(parser: SliceParser) -> None:
    """Fills all of the record that comes from the slice data. In ABS format 1, Intra 4x4 modes are left."""
    read_after_skip(parser, parser.slice.list_count and read_skipped(parser))


def read_after_skip(parser: SliceParser, is_skipped: bool) -> None:
    clear_macroblock(parser.mb)
    parser.layer_position = bit_position(parser)
    if is_skipped:
        parser.qp_delta = 0
        infer_skipped(parser)
    else:
        read_macroblock_layer(parser)
    parser.mb.qp = parser.qp
    if parser.slice.cabac and parser.mb.kind != I_PCM:
        catch_up(parser)


def has_next_macroblock(parser: SliceParser) -> bool:
    if parser.slice.cabac:
        return not traced(parser, b"end_of_slice_flag", decode_terminate(cython.address(parser.engine)))
    return parser.skip_run > 0 or more_data(cython.address(parser.reader))


def read_skipped(parser: SliceParser) -> bool:
    if parser.slice.cabac:
        return cabac_skip_flag(parser)
    if parser.skip_run < 0:
        remaining = parser.slice.macroblock_count - parser.address
        parser.skip_run = read_ue(cython.address(parser.reader), b"mb_skip_run", remaining)
    parser.skip_run -= 1
    return parser.skip_run >= 0


def read_macroblock_layer(parser: SliceParser) -> None:
    mb, first_intra = parser.mb, FIRST_INTRA_TYPES[parser.slice.list_count]
    if parser.slice.cabac:
        mb_type = cabac_macroblock_type(parser)
    elif unlikely(parser.slice.is_si):  # Table 7-12
        mb_type = read_ue(cython.address(parser.reader), b"mb_type", 1 + PCM_TYPE)
        mb.is_si, mb_type = mb_type == 0, max(mb_type - 1, 0)
    else:
        mb_type = read_ue(cython.address(parser.reader), b"mb_type", first_intra + PCM_TYPE)
    if mb_type < first_intra:
        read_inter_prediction(parser, mb_type)
        mb.coded_block_pattern = read_pattern(parser)
        if mb.coded_block_pattern & 15 and may_use_8x8_transform(cython.address(parser.slice), mb):
            mb.transform_8x8 = read_transform_size(parser)
    elif mb_type == first_intra + PCM_TYPE:
        mb.kind, mb.coded_block_pattern, parser.qp_delta = I_PCM, PCM_PATTERN, 0
        read_levels(parser)
        return
    else:
        read_intra_prediction(parser, mb_type - first_intra)

    if not mb.coded_block_pattern and mb.kind != I_16X16:
        parser.qp_delta = 0
        return
    read_qp(parser)
    read_levels(parser)


def read_levels(parser: SliceParser) -> None:
    """The residual, or the samples of I_PCM; of luma, and of chroma unless it is 4:4:4."""
    mb = parser.mb
    if unlikely(parser.partitions != cython.NULL):
        read_from_partition(parser)
    elif mb.kind == I_PCM:
        read_pcm(parser, 0)
    elif not parser.slice.cabac:
        read_cavlc_residual(parser)
    elif unlikely(parser.slice.chroma_format == CHROMA_444):
        read_plane_with_cabac(parser, 0)
    else:
        read_cabac_residual(parser, parser.states[0], coded_around(mb, cython.address(parser.around)))


def read_intra_prediction(parser: SliceParser, mb_type: int) -> None:
    """Table 7-11 and 7.3.5.1, with the pattern."""
    mb = parser.mb
    if mb_type:
        take_16x16_type(mb, mb_type)
    else:
        mb.transform_8x8 = parser.slice.transform_8x8_mode and read_transform_size(parser)
        mb.kind = I_8X8 if mb.transform_8x8 else I_4X4
        if mb.transform_8x8 or not parser.slice.abs:
            read_luma_modes(parser)
    if parser.slice.chroma_format <= CHROMA_422:
        read_chroma_mode(parser)
    elif mb.coded_block_pattern > 15:
        reject(parser, b"this chroma format has no chroma pattern", b"mb_type")
    if not mb_type:
        mb.coded_block_pattern = read_pattern(parser)


def take_16x16_type(mb: Macroblock, mb_type: int) -> None:
    mb.kind = I_16X16
    mb.intra_16x16_mode = (mb_type - 1) & 3
    chroma_pattern = ((mb_type - 1) >> 2) % 3
    mb.coded_block_pattern = chroma_pattern << 4 | (15 if mb_type > 12 else 0)


def read_luma_modes(parser: SliceParser) -> None:
    mb = parser.mb
    if mb.kind == I_4X4:
        for index in range(16):
            read_intra_mode(parser, raster_block(index))
        return
    for quadrant in range(4):
        block = first_block_of(quadrant)
        read_intra_mode(parser, block)
        mode = mb.intra_modes[block]
        mb.intra_modes[block + 1] = mb.intra_modes[block + 4] = mb.intra_modes[block + 5] = mode


def read_chroma_mode(parser: SliceParser) -> None:
    if parser.slice.cabac:
        parser.mb.chroma_mode = cabac_chroma_mode(parser)
    else:
        parser.mb.chroma_mode = read_ue(cython.address(parser.reader), b"intra_chroma_pred_mode", 3)


def read_intra_mode(parser: SliceParser, block: int) -> None:
    """8.3.1.1, 8.3.2.1: of a 4x4 block, or of the 8x8 block that starts with it."""
    mb, reader = parser.mb, cython.address(parser.reader)
    if parser.slice.cabac:
        remainder = cabac_intra_mode(parser)
    else:
        # The flag and the remainder at once, and without a branch.
        bits = cython.cast(cython.int, peek(reader) >> 60)
        is_predicted = bits >> 3
        consume(reader, 1, mode_flag_name(mb), is_predicted)
        consume(reader, 3 * (1 - is_predicted), mode_remainder_name(mb), bits)
        remainder = bits | -is_predicted
    predicted = predicted_intra_mode(mb, cython.address(parser.around), block)
    mb.intra_modes[block] = predicted if remainder < 0 else remainder + (remainder >= predicted)


def read_transform_size(parser: SliceParser) -> bool:
    if parser.slice.cabac:
        return cabac_transform_size(parser)
    return read_flag(cython.address(parser.reader), b"transform_size_8x8_flag")


def read_pattern(parser: SliceParser) -> int:
    if parser.slice.cabac:
        return cabac_pattern(parser)
    reader, intra = cython.address(parser.reader), is_intra(parser.mb)
    has_chroma = bool(parser.slice.chroma_format <= CHROMA_422)
    if has_chroma and intra:
        return read_mapped(reader, b"coded_block_pattern", INTRA_PATTERNS, 48)
    if has_chroma:
        return read_mapped(reader, b"coded_block_pattern", INTER_PATTERNS, 48)
    if intra:
        return read_mapped(reader, b"coded_block_pattern", INTRA_LUMA_PATTERNS, 16)
    return read_mapped(reader, b"coded_block_pattern", INTER_LUMA_PATTERNS, 16)


def read_qp(parser: SliceParser) -> None:
    """7.4.5: mb_qp_delta, with which the QP wraps around."""
    limit = 26 + qp_bd_offset(parser.slice.depth) // 2
    if parser.slice.cabac:
        parser.qp_delta = cabac_qp_delta(parser, limit)
    else:
        parser.qp_delta = read_se(cython.address(parser.reader), b"mb_qp_delta", -limit, limit - 1)
    parser.qp += parser.qp_delta
    if parser.qp < 0:
        parser.qp += 2 * limit
    elif parser.qp >= 2 * limit:
        parser.qp -= 2 * limit
