"""7.3.5: writes or counts one record of a progressive 4:2:0 picture, in the standard syntax or ABS's.

I slices with CAVLC may also be monochrome or of a field. Format 2's late modes are left to the caller.
"""

import cython
from cython.cimports.bitskip.bitstream.cabac.bins import ONE_BIT
from cython.cimports.bitskip.bitstream.cabac.encoding import encode_terminate, start_encoding
from cython.cimports.bitskip.bitstream.h264.abs.syntax import FIXED_QP, JOINT_TYPE, LATE_MODES, RANKED_CHROMA
from cython.cimports.bitskip.bitstream.h264.abs.writer import write_joint_type, write_rank
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    MvdsAround,
    MvdSizes,
    mvds_of,
    skip_context,
    transform_size_context,
)
from cython.cimports.bitskip.bitstream.h264.cabac.element_writer import (
    put_chroma_mode,
    put_intra_mode,
    put_macroblock_type,
    put_pattern,
    put_qp_delta,
)
from cython.cimports.bitskip.bitstream.h264.cabac.residual_writer import write_cabac_residual
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import significant_levels, write_block
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import token_table
from cython.cimports.bitskip.bitstream.h264.inter_writer import (
    implies_first_reference,
    write_inter_prediction,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_SKIP,
    I_4X4,
    I_8X8,
    I_16X16,
    I_PCM,
    INTER,
    P_SKIP,
    Macroblock,
    Residual,
    is_intra,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import P_8X8_REF0_TYPE, macroblock_type
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import PATTERN_CODES
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours, predicted_intra_mode
from cython.cimports.bitskip.bitstream.h264.residual_blocks import levels_of, next_block, start_walk
from cython.cimports.bitskip.bitstream.h264.slice_parameters import may_use_8x8_transform
from cython.cimports.bitskip.bitstream.h264.tables import INTER_PATTERNS, INTRA_LUMA_PATTERNS, INTRA_PATTERNS
from cython.cimports.bitskip.bitstream.h264.writing import (
    SliceWriter,
    write_bin,
    write_intra_mode,
    written_bits,
)
from cython.cimports.bitskip.bitstream.writer import (
    BitWriter,
    start_writing,
    write_alignment_zeros,
    write_bits,
    write_se,
    write_ue,
)
from cython.cimports.bitskip.picture.h264.kernels import MONOCHROME
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset

for code in range(48):
    PATTERN_CODES[0][INTRA_PATTERNS[code]] = PATTERN_CODES[1][INTER_PATTERNS[code]] = code
for code in range(16):
    PATTERN_CODES[2][INTRA_LUMA_PATTERNS[code]] = code


def write_macroblock(writer: SliceWriter, mb: Macroblock, around: Neighbours, residual: Residual) -> None:
    if writer.slice.cabac:
        if writer.macroblocks:
            encode_terminate(cython.address(writer.engine), False)  # the last one's end_of_slice_flag
        aim_mvds(cython.address(writer.mvds), writer, around)
    writer.macroblocks += 1
    if mb.kind in (P_SKIP, B_SKIP):
        write_skip(writer, around, True)
        writer.qp_delta = 0
        return
    write_header(writer, mb, around)
    start = written_bits(writer)
    if mb.kind == I_PCM:
        write_pcm(writer, residual)
    elif writer.slice.cabac:
        write_cabac_residual(writer, mb, around, residual)
    else:
        write_cavlc_residual(writer, mb, around, residual)
    writer.counts.residual += written_bits(writer) - start
    write_abs_modes(writer, mb, around)


def count_header(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> int:
    """What all of a record but its levels would take if it came next, in ONE_BIT.

    Under CAVLC a skip is free, and the macroblock that ends a run of them pays one bit for it.
    """
    buffer, mvds = cython.declare(cython.uchar[512]), cython.declare(MvdSizes)
    own = cython.declare(SliceWriter)
    counter = cython.address(own)
    own.slice, own.states, own.is_counting = writer.slice, writer.states, True
    own.qp, own.qp_delta, own.surroundings = writer.qp, writer.qp_delta, writer.surroundings
    own.rate = own.skip_run = own.engine.size = own.engine.held = 0
    start_writing(cython.address(own.bits), buffer)
    if mb.kind in (P_SKIP, B_SKIP):
        write_skip(counter, around, True)
        return own.rate
    if own.slice.cabac:
        aim_mvds(cython.address(own.mvds), writer, around)
        own.mvds.own = cython.address(mvds)
    write_header(counter, mb, around)
    write_abs_modes(counter, mb, around)
    return own.rate + ONE_BIT * own.bits.position


def aim_mvds(mvds: MvdsAround, writer: SliceWriter, around: Neighbours) -> None:
    """At the writer's next macroblock."""
    size = writer.slice.width_in_mbs + 1
    place = writer.macroblocks % size
    mvds.own = writer.mvd_ring + place
    mvds.left = mvds_of(around.left, writer.mvd_ring + (place - 1 if place else size - 1))
    mvds.top = mvds_of(around.top, writer.mvd_ring + (place + 1 if place + 1 < size else 0))


def write_skip(writer: SliceWriter, around: Neighbours, is_skipped: bool) -> None:
    if writer.slice.cabac:
        write_bin(writer, skip_context(around, writer.slice.list_count), is_skipped)
    elif is_skipped:
        writer.skip_run += 1
    else:
        write_ue(cython.address(writer.bits), writer.skip_run)
        writer.skip_run = 0


def write_header(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    """All that comes before the levels."""
    bits, slice, start = cython.address(writer.bits), writer.slice, written_bits(writer)
    if slice.list_count:
        write_skip(writer, around, False)
    if slice.cabac:
        put_macroblock_type(writer, around, macroblock_type(slice, mb))
    elif mb.kind == INTER and implies_first_reference(slice, mb):
        write_ue(bits, P_8X8_REF0_TYPE)
    elif slice.abs_steps & JOINT_TYPE:
        write_joint_type(writer, mb)
    else:
        write_ue(bits, macroblock_type(slice, mb))
    if mb.kind in (I_4X4, I_8X8) and slice.transform_8x8_mode:
        write_transform_size(writer, mb, around)

    prediction_bits = -written_bits(writer)
    if mb.kind == INTER:
        write_inter_prediction(writer, mb, around)
    elif mb.kind < I_PCM:
        write_intra_prediction(writer, mb, around)
    prediction_bits += written_bits(writer)

    if mb.kind not in (I_16X16, I_PCM):
        if slice.cabac:
            put_pattern(writer, around, mb.coded_block_pattern)
        elif not is_intra(mb):
            write_ue(bits, PATTERN_CODES[1][mb.coded_block_pattern])
        elif not slice.abs_steps & JOINT_TYPE:
            write_ue(
                bits, PATTERN_CODES[2 if slice.chroma_format == MONOCHROME else 0][mb.coded_block_pattern]
            )
    if not is_intra(mb) and mb.coded_block_pattern & 15 and may_use_8x8_transform(slice, mb):
        write_transform_size(writer, mb, around)
    if mb.kind == I_16X16 or (mb.kind != I_PCM and mb.coded_block_pattern):
        write_qp_delta(writer, mb.qp)
    else:
        writer.qp_delta = 0
    if not writer.is_counting:
        writer.counts.header += written_bits(writer) - start - prediction_bits
        writer.counts.modes += prediction_bits if is_intra(mb) else 0
        writer.counts.vectors += 0 if is_intra(mb) else prediction_bits


def write_transform_size(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    if writer.slice.cabac:
        write_bin(writer, transform_size_context(around), mb.transform_8x8)
    else:
        write_bits(cython.address(writer.bits), 1, mb.transform_8x8)


def write_intra_prediction(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    slice = writer.slice
    if (mb.kind == I_8X8 or (mb.kind == I_4X4 and not slice.abs)) and not slice.abs_steps & LATE_MODES:
        if slice.cabac:
            put_luma_modes(writer, mb, around)
        else:
            write_luma_modes(cython.address(writer.bits), mb, around)
    if slice.abs_steps & RANKED_CHROMA:
        write_rank(writer, cython.address(writer.surroundings.chroma), mb.chroma_mode)
    elif slice.cabac:
        put_chroma_mode(writer, around, mb.chroma_mode)
    elif slice.chroma_format != MONOCHROME:
        write_ue(cython.address(writer.bits), mb.chroma_mode)


def put_luma_modes(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    step = 4 if mb.kind == I_8X8 else 1
    for index in range(16 // step):
        block = raster_block(step * index)
        put_intra_mode(writer, mb.intra_modes[block], predicted_intra_mode(mb, around, block))


def write_luma_modes(bits: BitWriter, mb: Macroblock, around: Neighbours) -> None:
    own = bits[0]  # a copy, which stays in registers
    wanted = (0x0505 if mb.kind == I_8X8 else 0xFFFF) & ~mb.abs_skipped  # 0x0505: the first of each quadrant
    for index in range(16):
        block = raster_block(index)
        if wanted >> block & 1:
            write_intra_mode(
                cython.address(own), mb.intra_modes[block], predicted_intra_mode(mb, around, block)
            )
    bits[0] = own


def write_abs_modes(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    """In ABS format 1, the modes of Intra 4x4 come after the levels."""
    if writer.slice.abs and mb.kind == I_4X4:
        start = writer.bits.position
        write_luma_modes(cython.address(writer.bits), mb, around)
        if not writer.is_counting:
            writer.counts.modes += writer.bits.position - start


def write_qp_delta(writer: SliceWriter, qp: int) -> None:
    """7.4.5: the QP wraps around, so every change has a delta in range."""
    if writer.slice.abs_steps & FIXED_QP:
        return
    span, delta = 52 + qp_bd_offset(writer.slice.depth), qp - writer.qp
    if 2 * delta < -span:
        delta += span
    elif 2 * delta >= span:
        delta -= span
    if writer.slice.cabac:
        put_qp_delta(writer, delta)
    else:
        write_se(cython.address(writer.bits), delta)
    writer.qp, writer.qp_delta = qp, delta


def write_pcm(writer: SliceWriter, residual: Residual) -> None:
    bits = cython.address(writer.bits)
    if writer.slice.cabac:  # its mb_type has ended the arithmetic code
        bits.position = 8 * writer.engine.size
    write_alignment_zeros(bits)
    for i in range(256 if writer.slice.chroma_format == MONOCHROME else 384):
        write_bits(bits, writer.slice.depth if i < 256 else writer.slice.chroma_depth, residual.pcm[i])
    if writer.slice.cabac:
        writer.engine.size = bits.position >> 3
        start_encoding(cython.address(writer.engine))


def write_cavlc_residual(writer: SliceWriter, mb: Macroblock, around: Neighbours, residual: Residual) -> None:
    walk = start_walk(writer.slice, mb)
    while walk.remaining:
        block = next_block(cython.address(walk))
        levels, table = levels_of(residual, block), token_table(mb, around, block)
        significant = (
            significant_levels(levels, block.scan, block.size) if mb.coded_blocks & block.mask else 0
        )
        write_block(cython.address(writer.bits), levels, block.scan, block.size, significant, table)
