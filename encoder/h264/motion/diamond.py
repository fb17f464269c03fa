"""`diamond`: the large diamond from the predicted vector until its centre wins, then the small one."""

import cython
from cython.cimports.bitskip.encoder.h264.motion.costs import fresh_sad
from cython.cimports.bitskip.encoder.h264.motion.fractions import refine_fully
from cython.cimports.bitskip.encoder.h264.motion.patterns import (
    Walk,
    large_diamond,
    start_walk,
    visit_nearest,
)
from cython.cimports.bitskip.encoder.h264.site import MotionMethod, Search


def use_diamond(method: MotionMethod) -> None:
    method.whole_samples = search_diamond
    method.fractions = refine_fully


def search_diamond(search: Search) -> None:
    walk = cython.declare(Walk)
    start_walk(cython.address(walk), search, fresh_sad)
    visit_nearest(cython.address(walk), search.predicted.x, search.predicted.y)
    large_diamond(cython.address(walk))
