"""`predictive`, our own: start from the best of the vectors known nearby, and walk downhill.

The SADs around the lowest whole sample then tell where the valley's floor lies between samples.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_16X16, Vector, shape_width
from cython.cimports.bitskip.bitstream.h264.motion import motion_around
from cython.cimports.bitskip.encoder.h264.motion.costs import consider, contains, fresh_sad, price_x, price_y
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    restart_with_satd,
    try_fraction,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.motion.patterns import (
    Walk,
    start_walk,
    visit_nearest,
)
from cython.cimports.bitskip.encoder.h264.site import Match, MotionMethod, Search, search_cost, shape_blocks
from cython.cimports.bitskip.picture.distortion_table import sad_four
from cython.cimports.bitskip.picture.plane import at, clip3


def use_predictive(method: MotionMethod) -> None:
    method.whole_samples = search_predictively
    method.fractions = refine_quickly


def visit_starts(walk: Walk) -> None:
    search, site = walk.search, walk.search.site
    visit_nearest(walk, search.predicted.x, search.predicted.y)
    near = motion_around(search.mb, cython.address(site.around), 0, search.block, shape_width(search.shape))
    visit_nearest(walk, near.left.vector.x, near.left.vector.y)
    visit_nearest(walk, near.top.vector.x, near.top.vector.y)
    visit_nearest(walk, near.corner.vector.x, near.corner.vector.y)
    if search.shape != SHAPE_16X16:
        visit_nearest(walk, site.memory.hints[search.ref_idx].x, site.memory.hints[search.ref_idx].y)
        return
    visit_nearest(walk, 0, 0)
    if search.ref_idx:  # the motion into the newest picture, carried on
        newest = site.memory.hints[0]
        visit_nearest(walk, newest.x * (search.ref_idx + 1), newest.y * (search.ref_idx + 1))
    else:  # the last picture knows of the motion to the right and below
        last = site.references.pictures[0][0]
        for side in range(2):
            x = min(site.place.x + side, last.width_in_mbs - 1)
            y = min(site.place.y + 1 - side, last.height_in_mbs - 1)
            vector = last.macroblocks[y * last.width_in_mbs + x].vectors[0][0]
            visit_nearest(walk, vector.x, vector.y)


def try_four(search: Search, centre: Match, dx: int, dy: int, sads: list[int]) -> None:
    """A whole-sample step from the centre, turned each way: (1, 0) gives right, below, left and above.

    A step that leaves the window is measured at most one sample outside it, in the padding, and not taken.
    """
    places = cython.declare(cython.p_uchar[4])
    xs, ys = cython.declare(cython.int[4]), cython.declare(cython.int[4])
    site, window, reference = search.site, search.window, search.reference
    for turn in range(4):
        xs[turn] = clip3(window.left - 1, window.right + 1, (centre.x >> 2) + dx)
        ys[turn] = clip3(window.top - 1, window.bottom + 1, (centre.y >> 2) + dy)
        places[turn] = at(reference, xs[turn], ys[turn]).samples
        dx, dy = -dy, dx
    sad_four(site.settings.distortion, search.shape, search.source, places, reference.stride, sads)
    site.work.sads += 4 * shape_blocks(search.shape)
    for turn in range(4):
        if contains(window, xs[turn], ys[turn]):
            consider(search, 4 * xs[turn], 4 * ys[turn], sads[turn])


def descend(search: Search, sads: list[int]) -> None:
    """The small diamond, until its centre wins. Leaves the SADs around that."""
    while True:
        centre = search.best
        try_four(search, centre, 1, 0, sads)
        if search.best.cost == centre.cost:
            return


def look_around(search: Search) -> None:
    """For a deeper valley, on diamonds that double in width. Parts start from 16x16, and look less far."""
    sads = cython.declare(cython.int[4])
    centre = search.best
    for doubling in range(4 if search.shape == SHAPE_16X16 else 2):
        try_four(search, centre, 2 << doubling, 0, sads)
        try_four(search, centre, 1 << doubling, 1 << doubling, sads)


def valley_offset(before: int, centre: int, after: int) -> int:
    """In quarter samples: the vertex of the parabola through the squares of three SADs."""
    curvature = before * before + after * after - 2 * centre * centre
    if curvature <= 0:
        return 0
    slope = before * before - after * after
    # 2 * slope / curvature, to the nearest: C rounds towards zero, so the quotient is first lifted by 4.
    return min(max((4 * slope + 9 * curvature) // (2 * curvature) - 4, -3), 3)


def costs_more_than(search: Search, bits: int) -> bool:
    """`bits` are for a whole macroblock."""
    return 16 * search.best.cost > shape_blocks(search.shape) * search_cost(search.site, bits)


def is_at(match: Match, vector: Vector) -> bool:
    return match.x == vector.x and match.y == vector.y


def search_predictively(search: Search) -> None:
    """Ends on a guess at the fraction, whose cost is not measured yet."""
    state = cython.declare(Walk)
    sads = cython.declare(cython.int[4])
    walk, site, best = cython.address(state), search.site, cython.address(search.best)
    start_walk(walk, search, fresh_sad)
    visit_starts(walk)
    descend(search, sads)
    near_cost = best.cost
    if costs_more_than(search, site.settings.effort.wide_bits):
        look_around(search)
        if best.cost < near_cost:
            descend(search, sads)
    sad = best.cost - price_x(search, best.x) - price_y(search, best.y)
    best.x = clip3(site.reach.left, site.reach.right, best.x + valley_offset(sads[2], sad, sads[0]))
    best.y = clip3(site.reach.top, site.reach.bottom, best.y + valley_offset(sads[3], sad, sads[1]))


def refine_quickly(search: Search) -> None:
    """From the better of the guess and the predicted vector, by SATD."""
    effort, predicted = cython.address(search.site.settings.effort), search.predicted
    restart_with_satd(search)
    if not is_at(search.best, predicted):
        try_fraction(search, predicted.x, predicted.y)
    if not is_at(search.best, predicted) or costs_more_than(search, effort.settled_bits):
        walk_quarters(search, effort.fraction_steps)
