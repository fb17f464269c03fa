"""Calls the encoder's C functions for the tests."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import (
    block_bits,
    significant_levels,
    write_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import Macroblock, shape_height, shape_width, vector_of
from cython.cimports.bitskip.bitstream.h264.motion import set_reference, set_vectors
from cython.cimports.bitskip.bitstream.h264.tables import CHROMA_DC_SCAN, ZIGZAG_4X4
from cython.cimports.bitskip.bitstream.writer import BitWriter, start_writing
from cython.cimports.bitskip.encoder.h264.context import counted_sad
from cython.cimports.bitskip.encoder.h264.context_loader import move_to
from cython.cimports.bitskip.encoder.h264.inter import classes
from cython.cimports.bitskip.encoder.h264.inter.partitions import start_motion
from cython.cimports.bitskip.encoder.h264.inter.vectors import start_search
from cython.cimports.bitskip.encoder.h264.intra import edge, variation
from cython.cimports.bitskip.encoder.h264.intra.decision import around_ring
from cython.cimports.bitskip.encoder.h264.motion.fractions import predicted_block
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.reuse import MvfastReuse
from cython.cimports.bitskip.encoder.h264.motion.search import Search
from cython.cimports.bitskip.encoder.h264.picture_coder import PictureCoder
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates
from cython.cimports.bitskip.encoder.h264.residual.quantisers import set_rd_parameters
from cython.cimports.bitskip.encoder.h264.residual.transform import transform_kernels
from cython.cimports.bitskip.encoder.h264.residual.types import RdParameters, Tuning
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import at, plane_over, sample
from cython.cimports.libc.stdint import int32_t


def plane_of(array, depth):
    return plane_over(address_of(array), array.shape[1], depth)


def transforms(source, prediction, depth):
    """Of 8x8 arrays: the first 4x4 block, the four blocks, and the 8x8 transform."""
    kernels, result = transform_kernels(depth), np.zeros((3, 64), np.int32)
    out = cython.cast(cython.pointer(int32_t), address_of(result))
    kernels.transform_4x4(plane_of(source, depth), plane_of(prediction, depth), out)
    kernels.transform_quadrant(plane_of(source, depth), plane_of(prediction, depth), out + 64)
    kernels.transform_8x8(plane_of(source, depth), plane_of(prediction, depth), out + 128)
    return result[0, :16].reshape(4, 4), result[1].reshape(4, 4, 4), result[2].reshape(8, 8)


def quantised(coefficients, qp, kind, tuning):
    """The levels of the first of four blocks, and which of the four would get any."""
    rd, levels = cython.declare(RdParameters), np.full(16, 99, np.int32)
    own = cython.declare(Tuning, tuning)
    set_rd_parameters(cython.address(rd), qp, qp, 8, cython.address(own))
    quantiser = cython.address(rd.intra.luma_4x4)
    if kind != "4x4":
        quantiser = cython.address(rd.intra.luma_ac) if kind == "ac" else cython.address(rd.intra.luma_dc)
    values = cython.cast(cython.pointer(int32_t), address_of(coefficients))
    out = cython.cast(cython.pointer(int32_t), address_of(levels))
    kernels = transform_kernels(8)
    return (
        kernels.quantise_4x4(quantiser, values, out),
        levels.tolist(),
        kernels.nonzero_blocks(quantiser, values),
    )


def quantised_8x8(coefficients, qp, tuning):
    rd, levels = cython.declare(RdParameters), np.full(64, 99, np.int32)
    own = cython.declare(Tuning, tuning)
    set_rd_parameters(cython.address(rd), qp, qp, 8, cython.address(own))
    values = cython.cast(cython.pointer(int32_t), address_of(coefficients))
    out = cython.cast(cython.pointer(int32_t), address_of(levels))
    return transform_kernels(8).quantise_8x8(cython.address(rd.intra.luma_8x8), values, out), levels.tolist()


def counted_and_written_bits(levels, size, table):
    buffer, writer = cython.declare(cython.uchar[256]), cython.declare(BitWriter)
    values = cython.cast(cython.pointer(int32_t), address_of(levels))
    scan = cython.cast(cython.p_uchar, ZIGZAG_4X4) + cython.cast(cython.int, 16 - size)
    if size == 4:
        scan = CHROMA_DC_SCAN
    significant = significant_levels(values, scan, size)
    start_writing(cython.address(writer), buffer)
    write_block(cython.address(writer), values, scan, size, significant, table)
    return block_bits(values, scan, size, significant, table), writer.position


def ring(mode, steps):
    return around_ring(mode, steps)


def edge_activity(block):
    return edge.edge_activity(plane_of(block, 8), len(block))


def edge_further_modes(activity, closest, threshold):
    return edge.further_modes(activity, closest, threshold)


def edge_chroma_modes(cb, cr, threshold):
    return edge.chroma_rule(cb, cr, threshold)


def border_variation(macroblock):
    return variation.border_variation(plane_of(macroblock, 8))


def variation_direction(area, available):
    """`area` is the block with the row above it and the column to its left."""
    block = at(plane_of(area, 8), 1, 1)
    return variation.likeliest_direction(block, block, available)


def variation_16x16(area, allowed):
    block = at(plane_of(area, 8), 1, 1)
    return variation.likeliest_16x16(block, block, allowed)


def intra_threshold(qp, depth):
    return classes.intra_threshold(qp, depth)


def searched(coder, address, block, shape, ref_idx, neighbours, positions=()):
    """One whole-sample search, with `neighbours` as the vector of the partitions before it.

    Gives its predicted vector, window, best match and price, and the reused and fresh SADs at the positions.
    """
    state = cython.address(cython.cast(PictureCoder, coder).state)
    mb, search = cython.declare(Macroblock), cython.declare(Search)
    cython.cast(Rates, state.ctx.rates).start_slice(state.writer, cython.address(state.ctx.around))
    move_to(state, address)
    start_motion(cython.address(state.ctx), cython.address(mb), shape)
    set_reference(cython.address(mb), 0, 0, 4, 4, ref_idx, ref_idx)
    set_vectors(cython.address(mb), 0, 0, 4, 4, vector_of(neighbours[0], neighbours[1]))
    start_search(
        cython.address(search), cython.address(state.ctx), cython.address(mb), 0, ref_idx, block, shape
    )
    cython.cast(MotionSearch, state.ctx.motion_search).whole_samples(cython.address(search))
    sads, spare = [], np.zeros((16, 16), np.uint8)
    for x, y in positions:
        prediction = predicted_block(
            search.ctx, search.quarters, block, shape, vector_of(x, y), plane_of(spare, 8)
        )
        fresh = counted_sad(search.ctx, shape, search.source, prediction)
        sads.append(
            (
                cython.cast(MvfastReuse, state.ctx.motion_search).shared_sad(cython.address(search), x, y),
                fresh,
            )
        )
    return search.mvp, search.window, search.best, state.rd.lambda_motion, sads


def fraction_block(coder, address, block, shape, x, y):
    state, spare = cython.address(cython.cast(PictureCoder, coder).state), np.zeros((16, 16), np.uint8)
    cython.cast(Rates, state.ctx.rates).start_slice(state.writer, cython.address(state.ctx.around))
    move_to(state, address)
    found = predicted_block(
        cython.address(state.ctx),
        state.ctx.views[0][0].quarters,
        block,
        shape,
        vector_of(x, y),
        plane_of(spare, 8),
    )
    width, height = 4 * shape_width(shape), 4 * shape_height(shape)
    return [[sample(found, column, row) for column in range(width)] for row in range(height)]
