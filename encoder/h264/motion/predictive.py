"""`predictive`, our own: start from the best of the vectors known nearby, and walk downhill."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_16X16, shape_width
from cython.cimports.bitskip.bitstream.h264.motion import motion_around
from cython.cimports.bitskip.encoder.h264.motion.costs import consider, contains, fresh_sad
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    fraction_sad,
    restart_with_satd,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.motion.patterns import (
    Walk,
    large_diamond,
    small_diamond,
    start_walk,
    visit_nearest,
)
from cython.cimports.bitskip.encoder.h264.site import MotionMethod, Search, search_cost, shape_blocks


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


def search_predictively(search: Search) -> None:
    state = cython.declare(Walk)
    walk, site = cython.address(state), search.site
    start_walk(walk, search, fresh_sad)
    visit_starts(walk)
    small_diamond(walk)
    if 16 * search.best.cost > shape_blocks(search.shape) * search_cost(site, site.settings.effort.wide_bits):
        large_diamond(walk)


def refine_quickly(search: Search) -> None:
    """Half samples by SAD, which is cheap, then quarter samples by SATD."""
    centre, site = search.best, search.site
    for side in range(4):
        step = 2 * (side & 2) - 2
        x, y = centre.x + step * (side & 1), centre.y + step * (~side & 1)
        if contains(site.reach, x, y):
            consider(search, x, y, fraction_sad(search, x, y))
    x, y = search.predicted.x, search.predicted.y
    if (x | y) & 3 and (x != search.best.x or y != search.best.y) and contains(site.reach, x, y):
        consider(search, x, y, fraction_sad(search, x, y))
    restart_with_satd(search)
    walk_quarters(search, site.settings.effort.fraction_steps)
