"""7.3.4, 7.3.5: writes macroblock records of I and P slices with CAVLC, in the standard order or ABS's."""

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import (
    significant_levels,
    write_block,
)
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import token_table
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_16X16,
    I_PCM,
    INTER,
    P_SKIP,
    SHAPE_8X8,
    Macroblock,
    Residual,
    part_count,
    part_start,
    piece_count,
    quadrant_of,
    raster_block,
    shape_height,
    shape_width,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import P_8X8_REF0_TYPE, macroblock_type
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import PATTERN_CODES, SliceWriter
from cython.cimports.bitskip.bitstream.h264.motion import predicted_vector
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours, predicted_intra_mode
from cython.cimports.bitskip.bitstream.h264.residual_blocks import levels_of, next_block, start_walk
from cython.cimports.bitskip.bitstream.h264.slice_parameters import may_use_8x8_transform
from cython.cimports.bitskip.bitstream.h264.tables import INTER_PATTERNS, INTRA_PATTERNS
from cython.cimports.bitskip.bitstream.writer import (
    BitWriter,
    write_alignment_zeros,
    write_bits,
    write_se,
    write_trailing_bits,
    write_ue,
)
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset

for code in range(48):
    PATTERN_CODES[0][INTRA_PATTERNS[code]] = PATTERN_CODES[1][INTER_PATTERNS[code]] = code


def write_macroblock(writer: SliceWriter, mb: Macroblock, around: Neighbours, residual: Residual) -> None:
    if mb.kind == P_SKIP:
        writer.state.skip_run += 1
        return
    bits = cython.address(writer.bits)
    write_header(writer, mb, around)
    start = bits.position
    if mb.kind == I_PCM:
        write_pcm(bits, residual, writer.syntax.depth)
    else:
        write_residual(writer, mb, around, residual)
    writer.counts.residual += bits.position - start
    write_abs_modes(writer, mb, around)


def finish_slice_data(writer: SliceWriter) -> None:
    if writer.state.skip_run:
        write_ue(cython.address(writer.bits), writer.state.skip_run)
    write_trailing_bits(cython.address(writer.bits))


def write_header(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    """All that comes before the levels."""
    bits, syntax = cython.address(writer.bits), cython.address(writer.syntax)
    start = bits.position
    if syntax.list_count:
        write_ue(bits, writer.state.skip_run)
        writer.state.skip_run = 0
    if mb.kind == INTER and syntax.list_sizes[0] > 1 and implies_first_reference(mb):
        write_ue(bits, P_8X8_REF0_TYPE)
    else:
        write_ue(bits, macroblock_type(syntax, mb))
    if mb.kind in (I_4X4, I_8X8) and syntax.transform_8x8_mode:
        write_bits(bits, 1, mb.kind == I_8X8)

    prediction_bits = -bits.position
    if mb.kind == INTER:
        write_motion(bits, mb, around, syntax.list_sizes[0])
        prediction_bits += bits.position
        writer.counts.vectors += prediction_bits
    else:
        if mb.kind == I_8X8 or (mb.kind == I_4X4 and not syntax.abs):
            write_luma_modes(bits, mb, around)
        if mb.kind != I_PCM:
            write_ue(bits, mb.chroma_mode)
        prediction_bits += bits.position
        writer.counts.modes += prediction_bits

    if mb.kind not in (I_16X16, I_PCM):
        write_ue(bits, PATTERN_CODES[mb.kind == INTER][mb.coded_block_pattern])
    if mb.kind == INTER and mb.coded_block_pattern & 15 and may_use_8x8_transform(syntax, mb):
        write_bits(bits, 1, mb.transform_8x8)
    if mb.kind == I_16X16 or (mb.kind != I_PCM and mb.coded_block_pattern):
        write_qp_delta(writer, mb.qp)
    writer.counts.header += bits.position - start - prediction_bits


def write_abs_modes(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    """In the ABS order, the modes of Intra 4x4 come after the levels."""
    if writer.syntax.abs and mb.kind == I_4X4:
        start = writer.bits.position
        write_luma_modes(cython.address(writer.bits), mb, around)
        writer.counts.modes += writer.bits.position - start


def write_luma_modes(bits: BitWriter, mb: Macroblock, around: Neighbours) -> None:
    """Without branches, because whether a mode is the predicted one is a toss-up."""
    step = 4 if mb.kind == I_8X8 else 1
    for index in range(16 // step):
        block = raster_block(step * index)
        mode, predicted = mb.intra_modes[block], predicted_intra_mode(mb, around, block)
        sent = cython.cast(cython.int, not mb.abs_skipped >> block & 1)
        differs = cython.cast(cython.int, mode != predicted)
        write_bits(bits, sent * (1 + 3 * differs), sent * (1 + differs * (mode - (mode > predicted) - 1)))


def write_motion(bits: BitWriter, mb: Macroblock, around: Neighbours, references: int) -> None:
    """7.3.5.1, 7.3.5.2."""
    parts = part_count(mb.shape)
    if mb.shape == SHAPE_8X8:
        for quadrant in range(4):
            write_ue(bits, mb.sub_shapes[quadrant] - SHAPE_8X8)
    if references > 1 and not implies_first_reference(mb):
        for part in range(parts):
            ref_idx = mb.ref_idx[0][quadrant_of(part_start(mb.shape, part))]
            if references == 2:
                write_bits(bits, 1, ref_idx == 0)
            else:
                write_ue(bits, ref_idx)
    for part in range(parts):
        first = part_start(mb.shape, part)
        shape = mb.sub_shapes[part] if mb.shape == SHAPE_8X8 else mb.shape
        for piece in range(piece_count(shape)):
            block = first + part_start(shape, piece)
            ref_idx = mb.ref_idx[0][quadrant_of(block)]
            predicted = predicted_vector(
                mb, around, 0, block, shape_width(shape), shape_height(shape), ref_idx
            )
            write_se(bits, mb.vectors[0][block].x - predicted.x)
            write_se(bits, mb.vectors[0][block].y - predicted.y)


def implies_first_reference(mb: Macroblock) -> bool:
    """Whether P_8x8ref0, which leaves out the four ref_idx, can stand for this macroblock."""
    return mb.shape == SHAPE_8X8 and not (
        mb.ref_idx[0][0] | mb.ref_idx[0][1] | mb.ref_idx[0][2] | mb.ref_idx[0][3]
    )


def write_qp_delta(writer: SliceWriter, qp: int) -> None:
    """7.4.5: the QP wraps around, so every change has a delta in range."""
    span = 52 + qp_bd_offset(writer.syntax.depth)
    delta = qp - writer.state.qp
    write_se(cython.address(writer.bits), delta + span * (2 * delta < -span) - span * (2 * delta >= span))
    writer.state.qp = qp


def write_pcm(bits: BitWriter, residual: Residual, depth: int) -> None:
    write_alignment_zeros(bits)
    for i in range(384):
        write_bits(bits, depth, residual.pcm[i])


def write_residual(writer: SliceWriter, mb: Macroblock, around: Neighbours, residual: Residual) -> None:
    walk = start_walk(cython.address(writer.syntax), mb)
    while walk.remaining:
        block = next_block(cython.address(walk))
        levels, table = levels_of(residual, block), token_table(mb, around, block)
        significant = (
            significant_levels(levels, block.scan, block.size) if mb.coded_blocks & block.mask else 0
        )
        write_block(cython.address(writer.bits), levels, block.scan, block.size, significant, table)
