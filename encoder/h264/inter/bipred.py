"""A partition of a B macroblock: from list 0, from list 1, or from the weighted mean of both."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    NO_REFERENCE,
    SHAPE_8X8,
    Macroblock,
    Vector,
    quadrant_of,
    same_vector,
    shape_height,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.bitstream.h264.motion import set_reference
from cython.cimports.bitskip.encoder.h264.context import (
    NO_COST,
    MbContext,
    counted_satd,
    motion_cost,
    scratch,
    shape_blocks,
)
from cython.cimports.bitskip.encoder.h264.inter.bipred import Pair
from cython.cimports.bitskip.encoder.h264.inter.vectors import Found, mvp_of, search_list, use_vector
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    DIAMOND_X,
    DIAMOND_Y,
    SampleBuffer,
    predicted_block,
)
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.search import contains
from cython.cimports.bitskip.encoder.h264.rates.interface import mvd_rate, rate_tables
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.h264.kernels import Weight
from cython.cimports.bitskip.reconstruction.h264.samples import IMPLICIT_WEIGHTS, block_in


def start_pair(pair: Pair, ctx: MbContext, mb: Macroblock, block: int, shape: int) -> None:
    first, second = mb.ref_idx[0][quadrant_of(block)], mb.ref_idx[1][quadrant_of(block)]
    pair.ctx, pair.block, pair.shape, pair.cost = ctx, block, shape, NO_COST
    pair.quarters[0], pair.quarters[1] = ctx.views[0][first].quarters, ctx.views[1][second].quarters
    pair.weight = 32
    if ctx.references.weighting == IMPLICIT_WEIGHTS:
        pair.weight = ctx.references.implicit_weights[first][second]


def predict_side(pair: Pair, list: int, vector: Vector, samples: SampleBuffer) -> None:
    spare = scratch(pair.ctx, samples, 16)
    prediction = predicted_block(pair.ctx, pair.quarters[list], pair.block, pair.shape, vector, spare)
    if prediction.samples != spare.samples:
        copy_block(pair.ctx.settings.distortion, pair.shape, spare, prediction)


def pair_satd(pair: Pair, first: SampleBuffer, second: SampleBuffer) -> int:
    buffer = cython.declare(cython.ushort[256])
    ctx, shape, source = pair.ctx, pair.shape, block_in(pair.ctx.luma, pair.block)
    a, b = scratch(ctx, first, 16), scratch(ctx, second, 16)
    if pair.weight == 32:
        ctx.work.satds += shape_blocks(shape)
        return ctx.settings.distortion.satd_of_mean[shape](source, a.samples, b.samples, a.stride, shape)
    mean = scratch(ctx, buffer, 16)
    weight = Weight(first=64 - pair.weight, second=pair.weight, shift=6, offset=0)
    copy_block(ctx.settings.distortion, shape, mean, a)
    ctx.place.kernels.weigh(mean, b, 4 * shape_width(shape), 4 * shape_height(shape), cython.address(weight))
    return counted_satd(ctx, shape, source, mean)


def vectors_rate(pair: Pair, first: Vector, second: Vector) -> int:
    return mvd_rate(pair.ctx, first, pair.mvps[0]) + mvd_rate(pair.ctx, second, pair.mvps[1])


def try_pair(pair: Pair, first: Vector, second: Vector) -> None:
    samples = cython.declare(cython.ushort[512])
    if contains(pair.ctx.reach, first.x, first.y) and contains(pair.ctx.reach, second.x, second.y):
        predict_side(pair, 0, first, samples)
        predict_side(pair, 1, second, samples + 256)
        cost = pair_satd(pair, samples, samples + 256) + motion_cost(
            pair.ctx, vectors_rate(pair, first, second)
        )
        if cost < pair.cost:
            pair.cost, pair.vectors[0], pair.vectors[1] = cost, first, second


def refine_side(pair: Pair, list: int) -> bool:
    """Moves one vector by a quarter sample if that suits the mean better. Says whether it did."""
    samples = cython.declare(cython.ushort[256])
    ctx, centre, before, other = pair.ctx, pair.vectors[list], pair.cost, 1 - list
    predict_side(pair, other, pair.vectors[other], pair.samples[other])
    other_rate = mvd_rate(ctx, pair.vectors[other], pair.mvps[other])
    for side in range(4):
        vector = vector_of(centre.x + DIAMOND_X[side], centre.y + DIAMOND_Y[side])
        if contains(ctx.reach, vector.x, vector.y):
            predict_side(pair, list, vector, samples)
            cost = (
                pair_satd(pair, pair.samples[0], samples)
                if list
                else pair_satd(pair, samples, pair.samples[1])
            )
            cost += motion_cost(ctx, other_rate + mvd_rate(ctx, vector, pair.mvps[list]))
            if cost < pair.cost:
                pair.cost, pair.vectors[list] = cost, vector
    return pair.cost < before


def search_bipred(ctx: MbContext, mb: Macroblock, block: int, shape: int, rival: int) -> Found:
    """From each list's own best vector, which the record holds, or from the two predicted ones.

    A pair that costs much more than `rival` is not refined.
    """
    own = cython.declare(Pair)
    pair, tables, quadrant = cython.address(own), rate_tables(ctx), quadrant_of(block)
    start_pair(pair, ctx, mb, block, shape)
    for list in range(2):
        pair.mvps[list] = mvp_of(ctx, mb, list, block, shape)
    try_pair(pair, mb.vectors[0][block], mb.vectors[1][block])
    is_free = not cython.cast(MotionSearch, ctx.motion_search).is_forced(ctx)
    if is_free and not (
        same_vector(pair.vectors[0], pair.mvps[0]) and same_vector(pair.vectors[1], pair.mvps[1])
    ):
        try_pair(pair, pair.mvps[0], pair.mvps[1])
    if is_free and pair.cost < rival + (rival >> 3):
        for _ in range(ctx.settings.bipred_steps):
            if not refine_side(pair, 0) | refine_side(pair, 1):
                break
    for list in range(2):
        use_vector(mb, list, pair.vectors[list], block, shape)
    rate = (
        tables.bipred
        + tables.ref_idx[0][mb.ref_idx[0][quadrant]]
        + tables.ref_idx[1][mb.ref_idx[1][quadrant]]
    )
    return Found(
        cost=pair.cost + motion_cost(ctx, rate),
        rate=rate + vectors_rate(pair, pair.vectors[0], pair.vectors[1]),
    )


def search_both_lists(ctx: MbContext, mb: Macroblock, references: int, first: int, shape: int) -> Found:
    forward = search_list(ctx, mb, 0, references, first, shape)
    backward = search_list(ctx, mb, 1, references, first, shape)
    list = 1 if backward.cost < forward.cost else 0
    single = backward if list else forward
    if shape <= SHAPE_8X8:  # A.3.3: most levels allow nothing smaller
        vector = mb.vectors[list][first]
        both = search_bipred(ctx, mb, first, shape, single.cost)
        if both.cost < single.cost:
            return both
        use_vector(mb, list, vector, first, shape)
    whole = min(shape, SHAPE_8X8)
    set_reference(mb, 1 - list, first, shape_width(whole), shape_height(whole), NO_REFERENCE, NO_REFERENCE)
    use_vector(mb, 1 - list, vector_of(0, 0), first, whole)
    return single


def direct_satd(ctx: MbContext, block: int, shape: int) -> int:
    """Of a partition of the direct prediction. NO_COST if its vectors lead out of a search's reach."""
    own = cython.declare(Pair)
    pair, mb, quadrant = cython.address(own), cython.address(ctx.direct), quadrant_of(block)
    for list in range(2):
        if not contains(ctx.reach, mb.vectors[list][block].x, mb.vectors[list][block].y):
            return NO_COST
    if mb.ref_idx[0][quadrant] < 0 or mb.ref_idx[1][quadrant] < 0:
        list = 1 if mb.ref_idx[0][quadrant] < 0 else 0
        quarters = ctx.views[list][mb.ref_idx[list][quadrant]].quarters
        spare = scratch(ctx, pair.samples[0], 16)
        prediction = predicted_block(ctx, quarters, block, shape, mb.vectors[list][block], spare)
        return counted_satd(ctx, shape, block_in(ctx.luma, block), prediction)
    start_pair(pair, ctx, mb, block, shape)
    for list in range(2):
        predict_side(pair, list, mb.vectors[list][block], pair.samples[list])
    return pair_satd(pair, pair.samples[0], pair.samples[1])
