"""`mvfast`: the neighbours' motion decides where the search starts, and with which diamond."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector, shape_width
from cython.cimports.bitskip.bitstream.h264.motion import motion_around
from cython.cimports.bitskip.encoder.h264.motion.costs import fresh_sad
from cython.cimports.bitskip.encoder.h264.motion.fractions import refine_fully
from cython.cimports.bitskip.encoder.h264.motion.patterns import (
    Measure,
    Walk,
    large_diamond,
    small_diamond,
    start_walk,
    visit_nearest,
)
from cython.cimports.bitskip.encoder.h264.site import MotionMethod, Search
from cython.cimports.libc.stdlib import abs

# Ours: L1 and L2 are 1 and 2 samples.
LOW_MOTION = cython.declare(cython.int, 4)
MEDIUM_MOTION = cython.declare(cython.int, 8)


def use_mvfast(method: MotionMethod) -> None:
    method.whole_samples = search_mvfast
    method.fractions = refine_fully


def city_blocks(vector: Vector) -> int:
    return abs(vector.x) + abs(vector.y)


def mvfast(search: Search, measure: Measure) -> None:
    state = cython.declare(Walk)
    walk = cython.address(state)
    start_walk(walk, search, measure)
    near = motion_around(
        search.mb, cython.address(search.site.around), 0, search.block, shape_width(search.shape)
    )
    motion = max(city_blocks(near.left.vector), city_blocks(near.top.vector), city_blocks(near.corner.vector))
    if motion > MEDIUM_MOTION:
        visit_nearest(walk, near.left.vector.x, near.left.vector.y)
        visit_nearest(walk, near.top.vector.x, near.top.vector.y)
        visit_nearest(walk, near.corner.vector.x, near.corner.vector.y)
    else:
        visit_nearest(walk, 0, 0)
    if LOW_MOTION < motion <= MEDIUM_MOTION:
        large_diamond(walk)
    else:
        small_diamond(walk)


def search_mvfast(search: Search) -> None:
    mvfast(search, fresh_sad)
