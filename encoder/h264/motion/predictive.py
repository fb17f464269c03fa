"""`predictive`, our own: start from the best of the vectors known nearby, and walk downhill.

The SADs around the lowest whole sample then tell where the valley's floor lies between samples.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    SHAPE_16X8,
    SHAPE_16X16,
    Vector,
    quadrant_of,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.bitstream.h264.motion import motion_around
from cython.cimports.bitskip.encoder.h264.context import NO_COST, motion_cost, shape_blocks
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    restart_with_satd,
    try_fraction,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.predictive import Components
from cython.cimports.bitskip.encoder.h264.motion.search import (
    Match,
    Search,
    cost_x,
    cost_y,
    keep_better,
)
from cython.cimports.bitskip.encoder.h264.residual.types import BIT, Costs
from cython.cimports.bitskip.picture.distortion_table import sad_four
from cython.cimports.bitskip.picture.plane import at, clip3
from cython.cimports.libc.stdint import int16_t, int64_t

# A step is taken if the cost is above a share, in 64ths, of the prior distortion, plus the cost of some bits.
PARAMETERS = {
    **{"wide_share": 30, "wide_bits": 50},  # wide diamonds after the small one
    **{"fraction_share": 40, "fraction_bits": 30},  # refining the predicted vector, where it leads
    "fraction_steps": 5,
}


class PredictiveSearch(MotionSearch):
    wide_share: int
    wide_bits: int
    fraction_share: int
    fraction_bits: int
    fraction_steps: int
    hints: Vector

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.wide_share, self.wide_bits = parameters["wide_share"], parameters["wide_bits"]
        self.fraction_share, self.fraction_bits = parameters["fraction_share"], parameters["fraction_bits"]
        self.fraction_steps = parameters["fraction_steps"]

    def try_starts(self, search: Search) -> None:
        starts = cython.declare(Vector[4])
        ctx, list, ref_idx = search.ctx, search.list, search.ref_idx
        near = motion_around(
            search.mb, cython.address(ctx.around), list, search.block, shape_width(search.shape)
        )
        starts[0], starts[1], starts[2], starts[3] = (
            search.mvp,
            near.left.vector,
            near.top.vector,
            near.corner.vector,
        )
        if search.shape != SHAPE_16X16:
            quadrant = quadrant_of(search.block)
            starts[3] = self.hints[list][ref_idx][quadrant]
            if search.shape < SHAPE_8X8:  # the other quadrant of this half
                starts[2] = self.hints[list][ref_idx][quadrant + (1 if search.shape == SHAPE_16X8 else 2)]
        elif ref_idx:  # the motion into the list's first picture, carried on
            starts[2] = self.hints[list][0][0]
            near_distance, distance = ctx.views[list][0].distance, ctx.views[list][ref_idx].distance
            starts[3] = vector_of(
                starts[2].x * distance // near_distance, starts[2].y * distance // near_distance
            )
        try_four(search, starts)
        if search.shape == SHAPE_16X16 and ref_idx == 0:
            try_foreseen(search)

    def whole_samples(self, search: Search) -> None:
        """Ends on a guess at the fraction, whose cost is not measured yet."""
        sads = cython.declare(cython.int[4])
        reach, best = cython.address(search.ctx.reach), cython.address(search.best)
        PredictiveSearch.try_starts(self, search)
        descend(search, sads)
        near_cost = best.cost
        if costs_more_than(search, self.wide_share, self.wide_bits):
            look_around(search)
            if best.cost < near_cost:
                descend(search, sads)
        sad = best.cost - cost_x(search, best.x) - cost_y(search, best.y)
        best.x = clip3(reach.left, reach.right, best.x + valley_offset(sads[0], sad, sads[1]))
        best.y = clip3(reach.top, reach.bottom, best.y + valley_offset(sads[2], sad, sads[3]))

    def fractions(self, search: Search) -> None:
        """From the better of the guess and the predicted vector."""
        restart_with_satd(search)
        if not is_at(search.best, search.mvp):
            try_fraction(search, search.mvp.x, search.mvp.y)
        if not is_at(search.best, search.mvp) or costs_more_than(
            search, self.fraction_share, self.fraction_bits
        ):
            walk_quarters(search, self.fraction_steps)
        hints, found = self.hints[search.list][search.ref_idx], vector_of(search.best.x, search.best.y)
        if search.shape == SHAPE_16X16:
            hints[0] = hints[1] = hints[2] = hints[3] = found
        elif search.shape == SHAPE_8X8:
            hints[quadrant_of(search.block)] = found


def clip_wholes(wholes: Components, quarters: Components, low: Components, high: Components) -> None:
    """`nearest_whole` and a clip, all in 16 bits, so that the compiler does the eight at once."""
    for i in range(8):
        whole = cython.cast(int16_t, cython.cast(int16_t, (quarters[i] >> 1) + 1) >> 1)
        whole = max(whole, low[i])
        wholes[i] = min(whole, high[i])


def try_four(search: Search, vectors: Vector) -> None:
    """The whole samples in the window that are nearest to four vectors."""
    places, sads = cython.declare(cython.p_uchar[4]), cython.declare(cython.int[4])
    whole, low, high = cython.declare(Vector[4]), cython.declare(Vector[4]), cython.declare(Vector[4])
    ctx, window, reference = search.ctx, search.window, search.reference
    for i in range(4):
        low[i], high[i] = vector_of(window.left, window.top), vector_of(window.right, window.bottom)
    clip_wholes(
        cython.address(whole[0].x),
        cython.address(vectors.x),
        cython.address(low[0].x),
        cython.address(high[0].x),
    )
    for i in range(4):
        places[i] = at(reference, whole[i].x, whole[i].y).samples
    sad_four(ctx.settings.distortion, search.shape, search.source, places, reference.stride, sads)
    ctx.work.sads += 4 * shape_blocks(search.shape)
    least = NO_COST << 2  # a cost, with its vector's number in the low bits
    for i in range(4):
        least = min(
            least, (sads[i] + cost_x(search, 4 * whole[i].x) + cost_y(search, 4 * whole[i].y)) << 2 | i
        )
    keep_better(search, 4 * whole[least & 3].x, 4 * whole[least & 3].y, least >> 2)


def try_foreseen(search: Search) -> None:
    """No motion, and what the look-ahead or else the last picture found here, to the right and below."""
    starts = cython.declare(Vector[4])
    ctx = search.ctx
    last, planned = ctx.references.pictures[search.list][0], ctx.planned_vectors[search.list]
    right = ctx.address + 1 if ctx.place.x + 1 < last.width_in_mbs else ctx.address
    below = ctx.address + last.width_in_mbs if ctx.place.y + 1 < last.height_in_mbs else ctx.address
    starts[0] = vector_of(0, 0)
    if planned:
        starts[1], starts[2], starts[3] = planned[ctx.address], planned[right], planned[below]
    else:
        starts[1] = last.macroblocks[ctx.address].vectors[0][5]
        starts[2], starts[3] = last.macroblocks[right].vectors[0][0], last.macroblocks[below].vectors[0][0]
    try_four(search, starts)


def descend(search: Search, sads: Costs) -> None:
    """The small diamond, until its centre wins. Leaves the SADs left, right, above and below that.

    A step out of the window is measured, in the padding at worst, but not taken.
    """
    places = cython.declare(cython.p_uchar[4])
    ctx, window, reference = search.ctx, search.window, search.reference
    x, y, cost = search.best.x >> 2, search.best.y >> 2, search.best.cost
    while True:
        centre = at(reference, x, y)
        places[0], places[1] = at(centre, -1, 0).samples, at(centre, 1, 0).samples
        places[2], places[3] = at(centre, 0, -1).samples, at(centre, 0, 1).samples
        sad_four(ctx.settings.distortion, search.shape, search.source, places, reference.stride, sads)
        ctx.work.sads += 4 * shape_blocks(search.shape)
        across, down = cost_x(search, 4 * x), cost_y(search, 4 * y)
        left = sads[0] + cost_x(search, 4 * x - 4) + down if x > window.left else NO_COST
        right = sads[1] + cost_x(search, 4 * x + 4) + down if x < window.right else NO_COST
        above = sads[2] + across + cost_y(search, 4 * y - 4) if y > window.top else NO_COST
        below = sads[3] + across + cost_y(search, 4 * y + 4) if y < window.bottom else NO_COST
        least = min(min(left << 2, right << 2 | 1), min(above << 2 | 2, below << 2 | 3))
        if least >> 2 >= cost:
            break
        step = 2 * (least & 1) - 1
        x, y, cost = x + (0 if least & 2 else step), y + (step if least & 2 else 0), least >> 2
    search.best.x, search.best.y, search.best.cost = 4 * x, 4 * y, cost


def look_around(search: Search) -> None:
    """For a deeper valley, on diamonds that double in width. The first search guides later ones."""
    ring = cython.declare(Vector[8])
    x, y = search.best.x, search.best.y
    for doubling in range(4 if search.shape == SHAPE_16X16 and search.ref_idx == 0 else 1):
        far, half = 8 << doubling, 4 << doubling
        ring[0], ring[1] = vector_of(x - far, y), vector_of(x + far, y)
        ring[2], ring[3] = vector_of(x, y - far), vector_of(x, y + far)
        ring[4], ring[5] = vector_of(x - half, y - half), vector_of(x + half, y - half)
        ring[6], ring[7] = vector_of(x - half, y + half), vector_of(x + half, y + half)
        try_four(search, ring)
        try_four(search, ring + 4)


def valley_offset(before: int, centre: int, after: int) -> int:
    """In quarter samples: the vertex of the parabola through the squares of three SADs."""
    curvature = before * before + after * after - 2 * centre * centre
    if curvature <= 0:
        return 0
    slope = before * before - after * after
    # 2 * slope / curvature, to the nearest: C rounds towards zero, so the quotient is first lifted by 4.
    return min(max((4 * slope + 9 * curvature) // (2 * curvature) - 4, -3), 3)


def costs_more_than(search: Search, share: int, bits: int) -> bool:
    """The threshold is meant for a whole macroblock."""
    limit = (cython.cast(int64_t, share) * search.ctx.prior_sad >> 6) + motion_cost(
        search.ctx, BIT * min(bits, 256)
    )
    return 16 * search.best.cost > shape_blocks(search.shape) * limit


def is_at(match: Match, vector: Vector) -> bool:
    return match.x == vector.x and match.y == vector.y
