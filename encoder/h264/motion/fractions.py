"""Refines a vector to quarter samples.

A preset that searches much makes the half samples of each reference picture once. One that mostly skips is
faster interpolating only the blocks that it tries.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import shape_height, shape_width
from cython.cimports.bitskip.encoder.h264.motion.costs import consider, contains
from cython.cimports.bitskip.encoder.h264.motion.fractions import BETWEEN
from cython.cimports.bitskip.encoder.h264.site import (
    NO_COST,
    Search,
    Site,
    counted_satd,
    scratch,
)
from cython.cimports.bitskip.picture.distortion_table import average_blocks
from cython.cimports.bitskip.picture.plane import Plane, at
from cython.cimports.libc.stdlib import abs


def averaged_positions(x: int, y: int) -> list[dict[str, int]]:
    """8.4.2.2.1: a quarter sample is the mean of two on the half-sample grid."""
    if x % 2 and y % 2:
        pair = [(2, (y + 1) & 4), ((x + 1) & 4, 2)]
    else:
        pair = [(x - x % 2, y - y % 2), (x + x % 2, y + y % 2)]
    return [{"plane": qx // 2 % 2 + (qy & 2), "x": qx // 4, "y": qy // 4} for qx, qy in pair]


for fraction in range(16):
    BETWEEN[fraction][0], BETWEEN[fraction][1] = averaged_positions(fraction % 4, fraction // 4)


def predicted_block(site: Site, ref_idx: int, block: int, shape: int, x: int, y: int, spare: Plane) -> Plane:
    """The luma prediction for a vector within reach: in the reference itself, or else in `spare`."""
    fraction = 4 * (y & 3) + (x & 3)
    pair, halves = BETWEEN[fraction], site.halves[ref_idx]
    left = 16 * site.place.x + 4 * (block & 3) + (x >> 2)
    top = 16 * site.place.y + (block & 12) + (y >> 2)
    if not halves[1].samples:
        whole = at(halves[0], left, top)
        if not fraction:
            return whole
        width, height = 4 * shape_width(shape), 4 * shape_height(shape)
        site.place.kernels.interpolate_luma(spare, whole, width, height, fraction, False)
        return spare
    first = at(halves[pair[0].plane], left + pair[0].x, top + pair[0].y)
    if not (x | y) & 1:
        return first
    second = at(halves[pair[1].plane], left + pair[1].x, top + pair[1].y)
    average_blocks(site.settings.distortion, shape, spare, first, second)
    return spare


def try_fraction(search: Search, x: int, y: int) -> None:
    buffer = cython.declare(cython.ushort[256])
    site = search.site
    if contains(site.reach, x, y):
        spare = scratch(site, buffer, 16)
        prediction = predicted_block(site, search.ref_idx, search.block, search.shape, x, y, spare)
        consider(search, x, y, counted_satd(site, search.shape, search.source, prediction))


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
            step = (side & 2) - 1
            x, y = centre.x + step * (side & 1), centre.y + step * (~side & 1)
            seen = bool(abs(x - earlier.x) + abs(y - earlier.y) <= 1 and earlier.cost > centre.cost)
            if not seen and (x != before.x or y != before.y):
                try_fraction(search, x, y)
        if search.best.cost == centre.cost:
            return
        earlier, before = before, centre
