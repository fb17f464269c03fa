"""Describes a macroblock in the `MbContext`, before anything about it is decided."""

import cython
from cython.cimports.bitskip.bitstream.h264.direct import predict_direct
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_SKIP,
    SHAPE_8X8,
    SHAPE_16X16,
    first_block_of,
)
from cython.cimports.bitskip.bitstream.h264.motion import skip_vector
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.encoder.h264.context import SEARCH_MARGIN, scratch
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.picture_state import PictureState
from cython.cimports.bitskip.encoder.h264.prior_distortion import set_prior
from cython.cimports.bitskip.encoder.h264.residual.quantisers import set_rd_parameters
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.plane import at, clip1, clip3, cr_of, prefetch, sample, set_sample
from cython.cimports.bitskip.reconstruction.h264.residual import chroma_qp_of
from cython.cimports.bitskip.reconstruction.h264.samples import (
    EXPLICIT_WEIGHTS,
    aim_at,
    prefetch_ahead,
    prefetch_later_record,
)
from cython.cimports.bitskip.reconstruction.progress import await_lines
from cython.cimports.libc.math import fabs


def move_to(state: PictureState, address: int) -> None:
    ctx, picture = cython.address(state.ctx), state.picture
    x, y = address % picture.width_in_mbs, address // picture.width_in_mbs
    ctx.address = address
    aim_at(cython.address(ctx.place), picture, x, y)
    picture.macroblocks[address].slice = ctx.blank.slice
    prefetch_later_record(picture.macroblocks + address)
    find_neighbours(
        cython.address(ctx.around), picture.macroblocks + address, x, y, picture.width_in_mbs, False
    )
    prefetch_ahead(state.source, 16 * x, 16 * y, x)
    table, chroma = ctx.settings.distortion, at(state.source.chroma, 8 * x, 8 * y)
    copy_block(table, SHAPE_16X16, ctx.luma, at(state.source.luma, 16 * x, 16 * y))
    copy_block(table, SHAPE_8X8, ctx.chroma, chroma)
    copy_block(table, SHAPE_8X8, cr_of(ctx.chroma), cr_of(chroma))
    ctx.allowed = state.allowed + address * state.allowed_varies
    choose_qp(state)
    if not ctx.slice.list_count:
        return
    limit_vectors(state)
    if ctx.slice.list_count == 2:
        derive_direct(state)
    else:
        ctx.skip_vector = skip_vector(cython.address(ctx.around))
    if state.references.weighting == EXPLICIT_WEIGHTS:
        undo_weights(state)
    set_prior(ctx, state.reference_priors)


def choose_qp(state: PictureState) -> None:
    """Lambda follows the plan exactly, and on past the last QP. The QP need only come close."""
    ctx, qps = cython.address(state.ctx), cython.address(state.qps)
    depth, highest = ctx.slice.depth, 51 + qp_bd_offset(ctx.slice.depth)
    if ctx.previous_qp != state.writer.qp:
        ctx.previous_qp = state.writer.qp
        ctx.previous_chroma_qp = chroma_qp_of(ctx.previous_qp, state.tuning.chroma_qp_offset, depth)
    wanted = qps.base + qps.offsets[ctx.address] if qps.offsets else qps.base
    quarters = clip3(0, 4 * (highest + 12), cython.cast(cython.int, 4 * wanted + 0.5))
    lambda_qp, qp = quarters / 4.0, min((quarters + 2) >> 2, highest)
    if fabs(lambda_qp - ctx.previous_qp) <= qps.tolerance:
        qp = ctx.previous_qp
    if qps.lambda_offsets:
        lambda_qp += qps.lambda_offsets[ctx.address]
    if qp != state.rd.qp or lambda_qp != qps.lambda_qp:
        qps.lambda_qp = lambda_qp
        set_rd_parameters(cython.address(state.rd), qp, lambda_qp, depth, cython.address(state.tuning))
        ctx.blank.qp = qp
        ctx.blank.chroma_qp[0] = ctx.blank.chroma_qp[1] = state.rd.chroma_qp


def limit_vectors(state: PictureState) -> None:
    """To the half samples that exist, to the lines that are ready, and to what the level allows."""
    ctx, settings, picture = cython.address(state.ctx), state.ctx.settings, state.picture
    x, y = 16 * ctx.place.x, 16 * ctx.place.y
    right = 16 * picture.width_in_mbs + SEARCH_MARGIN - 17 - x
    below = 16 * picture.height_in_mbs + SEARCH_MARGIN - 17 - y
    ctx.reach.left = -4 * min(x + SEARCH_MARGIN, 2047)
    ctx.reach.right = 4 * min(right, 2047)
    ctx.reach.top = -4 * min(y + SEARCH_MARGIN, settings.vertical_range)
    ctx.reach.bottom = 4 * min(below, settings.reach_below, settings.vertical_range - 1)
    if x == 0:
        for list in range(ctx.slice.list_count):
            for ref_idx in range(ctx.slice.list_sizes[list]):
                await_lines(state.references.pictures[list][ref_idx].progress, y + 20 + settings.reach_below)
    if y + 16 < 16 * picture.height_in_mbs:  # for the predictive search, or for direct prediction
        last = state.references.pictures[ctx.slice.list_count - 1][0]
        prefetch(last.macroblocks[ctx.address + picture.width_in_mbs].vectors)
    ctx.max_vectors = settings.vectors_per_two_macroblocks - max(
        state.previous_vectors, settings.spare_vectors
    )


def derive_direct(state: PictureState) -> None:
    ctx, direct = cython.address(state.ctx), cython.address(state.ctx.direct)
    direct[0] = ctx.blank
    direct.kind, direct.direct_quadrants = B_SKIP, 15
    colocation, colocated = cython.address(state.colocation), state.colocation.records + ctx.address
    ctx.has_direct = predict_direct(direct, cython.address(ctx.around), ctx.slice, colocation, colocated)
    ctx.skip_vector = direct.vectors[0][0]
    if cython.cast(MotionSearch, ctx.motion_search).is_forced(ctx):
        ctx.has_direct = False
    if ctx.slice.spatial_direct:
        return
    across, down = 4 * 2047, 4 * (ctx.settings.vertical_range - 1)  # scaled vectors can leave the level
    for list in range(2):
        for quadrant in range(4):
            vector = direct.vectors[list][first_block_of(quadrant)]
            if not (-across <= vector.x <= across and -down <= vector.y <= down):
                ctx.has_direct = False


def undo_weights(state: PictureState) -> None:
    """A search compares the source, so changed, with the references as they are."""
    ctx, references = cython.address(state.ctx), cython.address(state.references)
    depth = ctx.slice.depth
    for ref_idx in range(ctx.slice.list_sizes[0]):
        plane = ctx.views[0][ref_idx].source = scratch(ctx, state.unweighted_samples[ref_idx], 16)
        inverse = (4096 << references.log2_denominators[0]) // max(references.weights[0][ref_idx][0], 1)
        offset = references.offsets[0][ref_idx][0] * (1 << (depth - 8))
        for y in range(16):
            for x in range(16):
                set_sample(
                    plane, x, y, clip1(((sample(ctx.luma, x, y) - offset) * inverse + 2048) >> 12, depth)
                )
