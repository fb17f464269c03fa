"""Refines a vector to quarter samples.

A preset that searches much makes the half samples of each reference picture once. One that mostly skips is
faster interpolating only the blocks that it tries.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector, shape_height, shape_width, vector_of
from cython.cimports.bitskip.encoder.h264.context import NO_COST, MbContext, Quarters, scratch, shape_blocks
from cython.cimports.bitskip.encoder.h264.motion.search import Search, cost_x, cost_y, keep_better
from cython.cimports.bitskip.picture.distortion_table import average_blocks, satd
from cython.cimports.bitskip.picture.plane import Plane, at
from cython.cimports.libc.stdlib import abs

DIAMOND_X = [0, -1, 0, 1]
DIAMOND_Y = [-1, 0, 1, 0]


def predicted_block(
    ctx: MbContext, quarters: Quarters, block: int, shape: int, vector: Vector, spare: Plane
) -> Plane:
    """The luma prediction for a vector within reach: in the reference itself, or else in `spare`."""
    x, y = vector.x, vector.y
    fraction = 4 * (y & 3) + (x & 3)
    left = 16 * ctx.place.x + 4 * (block & 3) + (x >> 2)
    top = 16 * ctx.place.y + (block & 12) + (y >> 2)
    first = second = at(quarters.whole, left, top)
    if not fraction:
        return first
    if quarters.pairs[0][0]:
        offset = first.samples - quarters.whole.samples
        first.samples = quarters.pairs[fraction][0] + offset
        second.samples = quarters.pairs[fraction][1] + offset
        average_blocks(ctx.settings.distortion, shape, spare, first, second)
    else:
        width, height = 4 * shape_width(shape), 4 * shape_height(shape)
        ctx.place.kernels.interpolate_luma(spare, first, width, height, fraction, False)
    return spare


def interpolated_satd(search: Search, x: int, y: int) -> int:
    buffer = cython.declare(cython.ushort[256])
    ctx = search.ctx
    spare = scratch(ctx, buffer, 16)
    prediction = predicted_block(ctx, search.quarters, search.block, search.shape, vector_of(x, y), spare)
    return satd(ctx.settings.distortion, search.shape, search.source, prediction)


def fraction_cost(search: Search, x: int, y: int) -> int:
    """By SATD. NO_COST for a vector out of reach."""
    ctx, quarters = search.ctx, search.quarters
    if not (ctx.reach.left <= x <= ctx.reach.right and ctx.reach.top <= y <= ctx.reach.bottom):
        return NO_COST
    ctx.work.satds += shape_blocks(search.shape)
    cost, fraction = cost_x(search, x) + cost_y(search, y), 4 * (y & 3) + (x & 3)
    first, second = quarters.pairs[fraction][0], quarters.pairs[fraction][1]
    if not first:
        return cost + interpolated_satd(search, x, y)
    offset = at(search.reference, x >> 2, y >> 2).samples - quarters.whole.samples
    measure = ctx.settings.distortion.satd_of_mean[search.shape]
    return cost + measure(search.source, first + offset, second + offset, quarters.whole.stride, search.shape)


def try_fraction(search: Search, x: int, y: int) -> None:
    keep_better(search, x, y, fraction_cost(search, x, y))


def restart_with_satd(search: Search) -> None:
    search.best.cost = NO_COST
    try_fraction(search, search.best.x, search.best.y)


def refine_fully(search: Search) -> None:
    """The eight half-sample neighbours, then the eight quarter-sample neighbours of the best."""
    restart_with_satd(search)
    for step in range(2, 0, -1):
        centre = search.best
        for dy in range(-1, 2):
            for dx in range(-1, 2):
                if dx or dy:
                    try_fraction(search, centre.x + step * dx, centre.y + step * dy)


def walk_quarters(search: Search, steps: int) -> None:
    """A small diamond of quarter samples, until its centre wins or it has taken so many steps."""
    before = earlier = search.best
    for _ in range(steps):
        centre = search.best
        for side in range(4):
            x, y = centre.x + DIAMOND_X[side], centre.y + DIAMOND_Y[side]
            seen = bool(abs(x - earlier.x) + abs(y - earlier.y) <= 1 and earlier.cost > centre.cost)
            if not seen and (x != before.x or y != before.y):
                try_fraction(search, x, y)
        if search.best.cost == centre.cost:
            return
        earlier, before = before, centre
