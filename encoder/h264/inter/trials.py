"""Codes inter candidates in full, for their RD costs. The inter decisions choose which."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_DIRECT,
    P_SKIP,
    QUADRANT_BLOCKS,
    SHAPE_4X4,
    SHAPE_8X8,
    SHAPE_16X16,
    Macroblock,
    first_block_of,
    part_start,
    piece_count,
)
from cython.cimports.bitskip.bitstream.h264.slice_parameters import may_use_8x8_transform
from cython.cimports.bitskip.encoder.h264.candidates import (
    Candidate,
    Candidates,
    finish_trial,
    restore_qp,
    start_trial,
)
from cython.cimports.bitskip.encoder.h264.context import (
    MAX_REFS,
    MbContext,
    chroma_error,
    rd_cost,
    scratch,
    squared_error,
)
from cython.cimports.bitskip.encoder.h264.inter.partitions import (
    is_compact,
    may_divide,
    search_partition,
    search_shape,
    start_motion,
    take_quadrant,
)
from cython.cimports.bitskip.encoder.h264.inter.trials import BOTH_TRANSFORMS, TRANSFORM_4X4, TRANSFORM_8X8
from cython.cimports.bitskip.encoder.h264.inter.vectors import EVERY_REFERENCE, use_picture, use_vector
from cython.cimports.bitskip.encoder.h264.motion.fractions import predicted_block
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.rates.interface import rate_tables
from cython.cimports.bitskip.encoder.h264.residual.chroma import code_chroma, take_chroma
from cython.cimports.bitskip.encoder.h264.residual.luma import code_inter_luma, code_inter_quadrant
from cython.cimports.bitskip.encoder.h264.residual.types import LUMA_BLOCKS
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.reconstruction.h264.inter import predict_inter, predict_partition
from cython.cimports.bitskip.reconstruction.h264.samples import (
    DEFAULT_WEIGHTS,
    block_in,
    quadrant_in,
    scale_4x4,
)
from cython.cimports.libc.stdint import INT64_MAX, int64_t


def try_skip(ctx: MbContext, candidates: Candidates) -> None:
    trial = start_trial(ctx, candidates, P_SKIP)
    mb = cython.address(trial.mb)
    if ctx.slice.list_count == 1 and cython.cast(MotionSearch, ctx.motion_search).allows_p_skip(ctx):
        use_picture(ctx, mb, 0, 0, 0, SHAPE_16X16)
        use_vector(mb, 0, ctx.skip_vector, 0, SHAPE_16X16)
    elif ctx.has_direct:
        mb[0] = ctx.direct
    else:
        return
    predict_inter(cython.address(trial.target), ctx.references, mb)
    trial.luma.distortion = squared_error(ctx, SHAPE_16X16, ctx.luma, trial.target.luma)
    trial.chroma.distortion = chroma_error(ctx, trial.target.chroma)
    finish_trial(ctx, candidates)
    ctx.work.inter_rd_costs += 1


def try_direct(ctx: MbContext, candidates: Candidates, transforms: int) -> None:
    """B_Direct_16x16: the prediction of B_Skip, with levels."""
    motion = cython.declare(Macroblock)
    if ctx.has_direct:
        motion = ctx.direct
        motion.kind = B_DIRECT
        try_motion(ctx, candidates, cython.address(motion), transforms)


def try_motion(ctx: MbContext, candidates: Candidates, motion: Macroblock, transforms: int) -> int:
    """With each of the transform sizes, or with 4x4 if only that is possible. Gives the least cost."""
    buffer = cython.declare(cython.ushort[256])
    prediction, table = scratch(ctx, buffer, 16), ctx.settings.distortion
    if not may_use_8x8_transform(ctx.slice, motion):
        transforms = TRANSFORM_4X4
    first = candidates.trial
    first.mb = motion[0]
    first.mb.transform_8x8 = transforms == TRANSFORM_8X8
    predict_inter(cython.address(first.target), ctx.references, motion)
    if transforms == BOTH_TRANSFORMS:
        copy_block(table, SHAPE_16X16, prediction, first.target.luma)
    code_inter_luma(ctx, first)
    code_chroma(ctx, cython.address(ctx.rd.inter), first)
    finish_trial(ctx, candidates)
    ctx.work.inter_rd_costs += 1
    if transforms != BOTH_TRANSFORMS:
        return first.cost

    first_cost, second = first.cost, candidates.trial
    if second == first:  # it lost, so its chroma is in place
        second.mb.coded_blocks &= ~LUMA_BLOCKS
        restore_qp(ctx, cython.address(second.mb))
    else:
        second.mb = motion[0]
        take_chroma(ctx, second, first)
    second.mb.transform_8x8 = True
    copy_block(table, SHAPE_16X16, second.target.luma, prediction)
    code_inter_luma(ctx, second)
    finish_trial(ctx, candidates)
    ctx.work.inter_rd_costs += 1
    return min(first_cost, second.cost)


def try_shape(ctx: MbContext, candidates: Candidates, motion: Macroblock, shape: int) -> int:
    """Searches every reference picture for partitions of one shape. INT64_MAX if the user rules that out."""
    if not ctx.allowed.inter_shapes >> shape & 1:
        return INT64_MAX
    search_shape(ctx, motion, shape, EVERY_REFERENCE)
    return try_motion(ctx, candidates, motion, BOTH_TRANSFORMS)


def quadrant_cost(ctx: MbContext, trial: Candidate, quadrant: int, rate: int) -> int:
    """The RD cost of one quadrant's luma, with `rate` for its motion."""
    mb = cython.address(trial.mb)
    shape, first = mb.sub_shapes[quadrant], first_block_of(quadrant)
    for piece in range(piece_count(shape)):
        block = first + part_start(shape, piece)
        if ctx.slice.list_count == 1 and ctx.references.weighting == DEFAULT_WEIGHTS:  # quicker: no chroma
            quarters = ctx.views[0][mb.ref_idx[0][quadrant]].quarters
            place = block_in(trial.target.luma, block)
            prediction = predicted_block(ctx, quarters, block, shape, mb.vectors[0][block], place)
            copy_block(ctx.settings.distortion, shape, place, prediction)
        else:
            predict_partition(cython.address(trial.target), ctx.references, mb, block, shape)
    rate += rate_tables(ctx).undivided_quadrant if shape == SHAPE_8X8 else rate_tables(ctx).shape[shape]
    rate += code_inter_quadrant(ctx, trial, quadrant)
    scale = scale_4x4(cython.address(ctx.settings.scaling), True, 0, mb.qp)
    coded = mb.coded_blocks & QUADRANT_BLOCKS << first
    ctx.place.kernels.add_4x4_blocks(trial.target.luma, trial.residual.luma, scale, coded)
    ctx.work.inter_rd_costs += 1
    ctx.work.quadrant_rd_costs += 1
    source, reconstruction = quadrant_in(ctx.luma, quadrant), quadrant_in(trial.target.luma, quadrant)
    return rd_cost(ctx, squared_error(ctx, SHAPE_8X8, source, reconstruction), rate)


def try_divided(ctx: MbContext, candidates: Candidates, undivided: Macroblock, references: int) -> None:
    """P_8x8 or B_8x8, with the shape of each quadrant chosen by RD cost.

    `undivided` is NULL or has the motion of four whole quadrants. Without `references`, pieces look only in
    the picture of list 0 that their whole quadrant chose, and in the first of list 1.
    """
    decided = cython.declare(Macroblock)
    best = cython.declare(Macroblock)
    trial = candidates.trial
    mb = cython.address(trial.mb)
    start_motion(ctx, cython.address(best), SHAPE_8X8)
    for quadrant in range(4):
        decided = best
        least = cython.cast(int64_t, INT64_MAX)
        if ctx.has_direct and may_divide(ctx, cython.address(decided), quadrant, SHAPE_8X8):
            mb[0] = decided
            take_quadrant(ctx, mb, cython.address(ctx.direct), quadrant)
            least = quadrant_cost(ctx, trial, quadrant, 0)
            best = mb[0]
        for shape in range(SHAPE_8X8, SHAPE_4X4 + 1):
            if not may_divide(ctx, cython.address(decided), quadrant, shape):
                continue
            mb[0] = decided
            mb.sub_shapes[quadrant] = shape
            if shape == SHAPE_8X8 and undivided:
                rate = take_quadrant(ctx, mb, undivided, quadrant)
            else:
                pictures = (
                    references if references else 1 << max(undivided.ref_idx[0][quadrant], 0) | 1 << MAX_REFS
                )
                rate = search_partition(ctx, mb, pictures, first_block_of(quadrant), shape).rate
            if is_compact(ctx, mb, quadrant) and (cost := quadrant_cost(ctx, trial, quadrant, rate)) < least:
                least, best = cost, mb[0]
        if least == INT64_MAX:
            return
    best.coded_blocks = 0
    try_motion(ctx, candidates, cython.address(best), BOTH_TRANSFORMS)
