"""The look-ahead's motion search: a vector and a SATD for each macroblock, between two half pictures."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8, Vector, vector_of
from cython.cimports.bitskip.bitstream.writer import se_length
from cython.cimports.bitskip.encoder.h264.context import NO_COST
from cython.cimports.bitskip.encoder.h264.motion.search import contains, nearest_whole
from cython.cimports.bitskip.encoder.h264.planning.half_picture import HALF_MARGIN, HalfPicture, half_samples
from cython.cimports.bitskip.encoder.h264.planning.motion_field import POOR_MATCH, BlockSearch, predictor
from cython.cimports.bitskip.encoder.h264.residual.types import Costs
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.distortion_table import sad_four
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import at, clip3

from bitskip.picture.memory import Array


class MotionField:
    distance: int  # in frames back; negative for a later picture
    vectors: Vector  # in quarter samples of the whole picture
    costs: Costs
    memory: Array

    def __init__(
        self, current: HalfPicture, reference: HalfPicture, distance: int, seed: "MotionField | None"
    ) -> None:
        """The search starts from the neighbours' vectors, and from `seed`, scaled to this distance."""
        own = cython.cast(HalfPicture, current, typecheck=True)
        other = cython.cast(HalfPicture, reference, typecheck=True)
        columns, rows = own.width_in_mbs, own.height_in_mbs
        self.distance = distance
        self.memory = np.zeros((2, columns * rows), np.intc)
        self.vectors = cython.cast(cython.pointer(Vector), address_of(self.memory))
        self.costs = cython.cast(Costs, self.vectors + columns * rows)
        seeds, scale = self.vectors, cython.declare(cython.int, 0)
        if seed is not None:
            seeds = cython.cast(MotionField, seed, typecheck=True).vectors
            scale = 256 * distance // seed.distance

        block, starts = cython.declare(BlockSearch), cython.declare(Vector[8])
        block.table, block.phases = distortion_for(8), other.phases
        reach = 2 * HALF_MARGIN - 6
        with cython.nogil:
            for y in range(rows):
                for x in range(columns):
                    address = y * columns + x
                    block.x, block.y, block.source = 16 * x, 16 * y, at(own.phases[0], 8 * x, 8 * y)
                    block.window.left = max(-reach - block.x, -2000)
                    block.window.right = min(16 * (columns - 1 - x) + reach, 2000)
                    block.window.top = max(-reach - block.y, -2000)
                    block.window.bottom = min(16 * (rows - 1 - y) + reach, 2000)
                    starts[0] = self.vectors[max(address - 1, 0)]
                    starts[1] = self.vectors[max(address - columns, 0)]
                    starts[2], starts[3] = scaled(seeds, address, scale), vector_of(0, 0)
                    starts[4] = self.vectors[max(address - columns + 1, 0)]
                    starts[5] = scaled(seeds, address + min(columns - 1 - x, 1), scale)
                    starts[6] = scaled(seeds, address + columns * min(rows - 1 - y, 1), scale)
                    starts[7] = scaled(seeds, address, scale >> 1)
                    block.expected = starts[0] if x else starts[1]
                    self.costs[address] = search_block(cython.address(block), starts, self.vectors + address)


def scaled(seeds: Vector, address: int, scale: int) -> Vector:
    return vector_of(
        clip3(-8000, 8000, seeds[address].x * scale >> 8), clip3(-8000, 8000, seeds[address].y * scale >> 8)
    )


def vector_cost(search: BlockSearch, x: int, y: int) -> int:
    """Just enough to keep the field smooth where the picture is flat."""
    return se_length(x - (search.expected.x >> 2)) + se_length(y - (search.expected.y >> 2)) - 2


def try_positions(search: BlockSearch, xs: Costs, ys: Costs) -> None:
    places = cython.declare(cython.p_uchar[4])
    for i in range(4):
        places[i] = half_samples(search.phases, search.x + xs[i], search.y + ys[i])
    sad_four(search.table, SHAPE_8X8, search.source, places, search.source.stride, search.sads)
    for i in range(4):
        if search.sads[i] < search.best_cost and contains(search.window, xs[i], ys[i]):
            cost = search.sads[i] + vector_cost(search, xs[i], ys[i])
            if cost < search.best_cost:
                search.best_x, search.best_y, search.best_cost = xs[i], ys[i], cost


def step_downhill(search: BlockSearch, size: int) -> bool:
    """A diamond: left, right, above and below."""
    xs, ys = cython.declare(cython.int[4]), cython.declare(cython.int[4])
    x, y, cost = search.best_x, search.best_y, search.best_cost
    xs[0], xs[1], xs[2], xs[3] = x - size, x + size, x, x
    ys[0], ys[1], ys[2], ys[3] = y, y, y - size, y + size
    try_positions(search, xs, ys)
    return search.best_cost < cost


def half_step(before: int, centre: int, after: int) -> int:
    """In quarter samples: half a sample towards a neighbour that is nearly as good as the centre."""
    if 3 * (min(before, after) - centre) >= max(before, after) - centre:
        return 0
    return -2 if before < after else 2


def search_block(search: BlockSearch, starts: Vector, found: Vector) -> int:
    xs, ys = cython.declare(cython.int[8]), cython.declare(cython.int[8])
    for i in range(8):
        xs[i] = clip3(search.window.left, search.window.right, nearest_whole(starts[i].x))
        ys[i] = clip3(search.window.top, search.window.bottom, nearest_whole(starts[i].y))
    search.best_cost = NO_COST
    try_positions(search, xs, ys)
    if search.best_cost > POOR_MATCH:
        try_positions(search, xs + 4, ys + 4)
        while search.best_cost > POOR_MATCH and step_downhill(search, 4):
            pass
    while step_downhill(search, 1):
        pass

    x, y, sads = search.best_x, search.best_y, search.sads
    extra = vector_cost(search, x, y)
    dx = half_step(sads[0], search.best_cost - extra, sads[1])
    dy = half_step(sads[2], search.best_cost - extra, sads[3])
    vector = found[0] = vector_of(4 * x + dx, 4 * y + dy)
    first = predictor(search.phases, search.x, search.y, vector, 0)
    second = predictor(search.phases, search.x, search.y, vector, 1)
    return extra + search.table.satd_of_mean[SHAPE_8X8](
        search.source, first, second, search.source.stride, SHAPE_8X8
    )
