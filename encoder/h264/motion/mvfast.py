"""`mvfast`: the neighbours' motion decides where the search starts, and with which diamond."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector, shape_width, vector_of
from cython.cimports.bitskip.bitstream.h264.motion import motion_around
from cython.cimports.bitskip.encoder.h264.motion.patterns import PatternSearch
from cython.cimports.bitskip.encoder.h264.motion.search import Search
from cython.cimports.libc.stdlib import abs

PARAMETERS = {"low_motion": 4, "medium_motion": 8}  # ours: the paper's L1 and L2, in quarter samples


class Mvfast(PatternSearch):
    low_motion: int
    medium_motion: int

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.low_motion, self.medium_motion = parameters["low_motion"], parameters["medium_motion"]

    def whole_samples(self, search: Search) -> None:
        self.start_walk()
        around = cython.address(search.ctx.around)
        near = motion_around(search.mb, around, search.list, search.block, shape_width(search.shape))
        motion = max(
            city_blocks(near.left.vector), city_blocks(near.top.vector), city_blocks(near.corner.vector)
        )
        if motion > self.medium_motion:
            self.visit_nearest(search, near.left.vector)
            self.visit_nearest(search, near.top.vector)
            self.visit_nearest(search, near.corner.vector)
        else:
            self.visit_nearest(search, vector_of(0, 0))
        if self.low_motion < motion <= self.medium_motion:
            self.large_diamond(search)
        else:
            self.small_diamond(search)


def city_blocks(vector: Vector) -> int:
    return abs(vector.x) + abs(vector.y)
