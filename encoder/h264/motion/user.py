"""A user's vectors, beside the motion search or in its place."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_16X16,
    Vector,
    same_vector,
    shape_height,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.encoder.h264.context import NO_COST, MbContext
from cython.cimports.bitskip.encoder.h264.motion.fractions import try_fraction, walk_quarters
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.search import Search, keep_better
from cython.cimports.bitskip.encoder.h264.motion.user import REFINING_STEPS, Vectors
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.libc.math import floor, isnan

from bitskip.picture.memory import Array


class GivenVectors(MotionSearch):
    """For one picture. `rest` searches where no vector is given, and beside those that are candidates."""

    rest: MotionSearch
    memory: Array
    motion: cython.p_float  # x and y into the frame before, for each block of each macroblock; or NaN
    searches_too: bool
    refines: bool
    starts: Vectors  # of the search under way
    count: int

    def __init__(self, rest: MotionSearch, motion: Array, use: str, macroblocks: int) -> None:
        if motion.shape != (macroblocks, 16, 2) or motion.dtype != np.float32:
            raise ValueError("there must be one vector for each 4x4 block")
        self.rest, self.memory, self.motion = rest, motion, cython.cast(cython.p_float, address_of(motion))
        self.searches_too, self.refines = use == "candidates", use != "forced"

    def vectors_of(self, ctx: MbContext, first: int, shape: int, distance: int, vectors: Vectors) -> int:
        """Those of a partition's blocks, each once, carried on over `distance` frames. Gives their number."""
        count = 0
        for row in range(shape_height(shape)):
            for column in range(shape_width(shape)):
                given = self.motion + 2 * (16 * ctx.address + first + 4 * row + column)
                if not isnan(given[0]):
                    x = min(max(floor(given[0] * distance + 0.5), ctx.reach.left), ctx.reach.right)
                    y = min(max(floor(given[1] * distance + 0.5), ctx.reach.top), ctx.reach.bottom)
                    vectors[count] = vector_of(cython.cast(cython.int, x), cython.cast(cython.int, y))
                    count += not is_among(vectors[count], vectors, count)
        return count

    def whole_samples(self, search: Search) -> None:
        distance = search.ctx.views[search.list][search.ref_idx].distance
        self.count = self.vectors_of(search.ctx, search.block, search.shape, distance, self.starts)
        if self.searches_too or not self.count:
            self.rest.whole_samples(search)

    def fractions(self, search: Search) -> None:
        if self.searches_too or not self.count:
            self.rest.fractions(search)
        if not self.count:
            return
        found = search.best  # it waits, or a rough vector would lose before it is refined
        search.best.cost = NO_COST
        for i in range(self.count):
            try_fraction(search, self.starts[i].x, self.starts[i].y)
        if self.refines:
            walk_quarters(search, REFINING_STEPS)
            try_fraction(search, search.mvp.x, search.mvp.y)
        keep_better(search, found.x, found.y, found.cost)

    def is_forced(self, ctx: MbContext) -> bool:
        vectors = cython.declare(Vector[16])
        return not self.refines and self.vectors_of(ctx, 0, SHAPE_16X16, 1, vectors) > 0

    def allows_p_skip(self, ctx: MbContext) -> bool:
        vectors = cython.declare(Vector[16])
        count = self.vectors_of(ctx, 0, SHAPE_16X16, ctx.views[0][0].distance, vectors)
        return self.refines or not count or is_among(ctx.skip_vector, vectors, count)


def is_among(vector: Vector, vectors: Vectors, count: int) -> bool:
    for i in range(count):
        if same_vector(vector, vectors[i]):
            return True
    return False
