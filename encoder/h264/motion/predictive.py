"""`predictive`, our own: start from the best of the vectors known nearby, and walk downhill.

The SADs around the lowest whole sample then tell where the valley's floor lies between samples.
"""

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
from cython.cimports.bitskip.encoder.h264.motion.costs import keep_better, nearest_whole, price_x, price_y
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    restart_with_satd,
    try_fraction,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.site import (
    NO_COST,
    Gate,
    Match,
    MotionMethod,
    Search,
    search_cost,
    shape_blocks,
)
from cython.cimports.bitskip.picture.distortion_table import sad_four
from cython.cimports.bitskip.picture.plane import at, clip3


def use_predictive(method: MotionMethod) -> None:
    method.whole_samples = search_predictively
    method.fractions = refine_quickly


def try_four(search: Search, vectors: list[Vector]) -> None:
    """The whole samples in the window that are nearest to four vectors."""
    places, sads = cython.declare(cython.p_uchar[4]), cython.declare(cython.int[4])
    xs, ys = cython.declare(cython.int[4]), cython.declare(cython.int[4])
    site, window, reference = search.site, search.window, search.reference
    for i in range(4):
        xs[i] = clip3(window.left, window.right, nearest_whole(vectors[i].x))
        ys[i] = clip3(window.top, window.bottom, nearest_whole(vectors[i].y))
    for i in range(4):
        places[i] = at(reference, xs[i], ys[i]).samples
    sad_four(site.settings.distortion, search.shape, search.source, places, reference.stride, sads)
    site.work.sads += 4 * shape_blocks(search.shape)
    least = NO_COST << 2  # a cost, with its vector's number in the low bits
    for i in range(4):
        least = min(least, (sads[i] + price_x(search, 4 * xs[i]) + price_y(search, 4 * ys[i])) << 2 | i)
    keep_better(search, 4 * xs[least & 3], 4 * ys[least & 3], least >> 2)


def try_starts(search: Search) -> None:
    starts = cython.declare(Vector[4])
    site, ref_idx = search.site, search.ref_idx
    near = motion_around(search.mb, cython.address(site.around), 0, search.block, shape_width(search.shape))
    starts[0], starts[1], starts[2] = search.predicted, near.left.vector, near.top.vector
    if search.shape != SHAPE_16X16:
        quadrant = quadrant_of(search.block)
        starts[3] = site.memory.hints[ref_idx][quadrant]
        if search.shape < SHAPE_8X8:  # the other quadrant of this half
            starts[2] = site.memory.hints[ref_idx][quadrant + (1 if search.shape == SHAPE_16X8 else 2)]
    elif ref_idx:  # the motion into the newest picture, carried on
        starts[2] = site.memory.hints[0][0]
        starts[3] = vector_of(starts[2].x * (ref_idx + 1), starts[2].y * (ref_idx + 1))
    else:  # the last picture knows of the motion to the right and below
        starts[3] = near.corner.vector
        try_four(search, starts)
        last, x, y = site.references.pictures[0][0], site.place.x, site.place.y
        here = last.macroblocks + site.address
        starts[0], starts[1] = vector_of(0, 0), here.vectors[0][5]
        starts[2] = here[x + 1 < last.width_in_mbs].vectors[0][0]
        starts[3] = here[last.width_in_mbs if y + 1 < last.height_in_mbs else 0].vectors[0][0]
    try_four(search, starts)


def descend(search: Search, sads: list[int]) -> None:
    """The small diamond, until its centre wins. Leaves the SADs left, right, above and below that.

    A step out of the window is measured, in the padding at worst, but not taken.
    """
    places = cython.declare(cython.p_uchar[4])
    site, window, reference = search.site, search.window, search.reference
    x, y, cost = search.best.x >> 2, search.best.y >> 2, search.best.cost
    while True:
        centre = at(reference, x, y)
        places[0], places[1] = at(centre, -1, 0).samples, at(centre, 1, 0).samples
        places[2], places[3] = at(centre, 0, -1).samples, at(centre, 0, 1).samples
        sad_four(site.settings.distortion, search.shape, search.source, places, reference.stride, sads)
        site.work.sads += 4 * shape_blocks(search.shape)
        across, down = price_x(search, 4 * x), price_y(search, 4 * y)
        left = sads[0] + price_x(search, 4 * x - 4) + down if x > window.left else NO_COST
        right = sads[1] + price_x(search, 4 * x + 4) + down if x < window.right else NO_COST
        above = sads[2] + across + price_y(search, 4 * y - 4) if y > window.top else NO_COST
        below = sads[3] + across + price_y(search, 4 * y + 4) if y < window.bottom else NO_COST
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


def costs_more_than(search: Search, gate: Gate) -> bool:
    """A gate is meant for a whole macroblock."""
    limit = (gate.share * search.site.sad_floor >> 6) + search_cost(search.site, gate.bits)
    return 16 * search.best.cost > shape_blocks(search.shape) * limit


def is_at(match: Match, vector: Vector) -> bool:
    return match.x == vector.x and match.y == vector.y


def search_predictively(search: Search) -> None:
    """Ends on a guess at the fraction, whose cost is not measured yet."""
    sads = cython.declare(cython.int[4])
    site, best = search.site, cython.address(search.best)
    try_starts(search)
    descend(search, sads)
    near_cost = best.cost
    if costs_more_than(search, site.settings.effort.wide):
        look_around(search)
        if best.cost < near_cost:
            descend(search, sads)
    sad = best.cost - price_x(search, best.x) - price_y(search, best.y)
    best.x = clip3(site.reach.left, site.reach.right, best.x + valley_offset(sads[0], sad, sads[1]))
    best.y = clip3(site.reach.top, site.reach.bottom, best.y + valley_offset(sads[2], sad, sads[3]))


def leave_hint(search: Search) -> None:
    hints, found = search.site.memory.hints[search.ref_idx], vector_of(search.best.x, search.best.y)
    if search.shape == SHAPE_16X16:
        hints[0] = hints[1] = hints[2] = hints[3] = found
    elif search.shape == SHAPE_8X8:
        hints[quadrant_of(search.block)] = found


def refine_quickly(search: Search) -> None:
    """From the better of the guess and the predicted vector, by SATD."""
    effort, predicted = cython.address(search.site.settings.effort), search.predicted
    restart_with_satd(search)
    if not is_at(search.best, predicted):
        try_fraction(search, predicted.x, predicted.y)
    if not is_at(search.best, predicted) or costs_more_than(search, effort.fractions):
        walk_quarters(search, effort.fraction_steps)
    leave_hint(search)
