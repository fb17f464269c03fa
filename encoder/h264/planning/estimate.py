"""What each macroblock of a picture will cost, and where it will predict from, as the look-ahead sees it."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8, Vector
from cython.cimports.bitskip.encoder.h264.planning.estimate import (
    FROM_AFTER,
    FROM_BEFORE,
    INTRA_OVERHEAD,
    BlockEstimate,
)
from cython.cimports.bitskip.encoder.h264.planning.half_picture import HalfPicture
from cython.cimports.bitskip.encoder.h264.planning.motion_field import MotionField, predictor
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.distortion_table import Distortion, average_blocks
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over
from cython.cimports.libc.math import exp2

from bitskip.picture.memory import Array


class Estimate:
    width_in_mbs: int
    height_in_mbs: int
    intra_cost: int  # of all blocks
    cost: int
    forward: MotionField  # None for an I picture
    backward: MotionField  # None unless it is a B picture
    blocks: BlockEstimate
    memory: Array

    def __init__(self, current: HalfPicture, forward: "MotionField | None" = None, scale: float = 1) -> None:
        """Of an I or P picture. `scale` is for costs that were measured with a fade undone."""
        own, factor = cython.cast(HalfPicture, current, typecheck=True), cython.cast(cython.double, scale)
        self.width_in_mbs, self.height_in_mbs, self.forward = own.width_in_mbs, own.height_in_mbs, forward
        self.memory = np.zeros(own.width_in_mbs * own.height_in_mbs * cython.sizeof(BlockEstimate), np.uint8)
        self.blocks = cython.cast(cython.pointer(BlockEstimate), address_of(self.memory))
        for address in range(own.width_in_mbs * own.height_in_mbs):
            block = self.blocks + address
            block.intra = block.best = own.intra_costs[address] + INTRA_OVERHEAD
            block.own = 1
            if self.forward is not None and self.forward.costs[address] * factor < block.best:
                block.best = cython.cast(cython.int, self.forward.costs[address] * factor)
                block.lists = FROM_BEFORE
            self.intra_cost += block.intra
            self.cost += block.best

    def add_backward(
        self, current: HalfPicture, before: HalfPicture, after: HalfPicture, backward: "MotionField"
    ) -> None:
        """Makes it the estimate of a B picture."""
        own, table = cython.cast(HalfPicture, current, typecheck=True), distortion_for(8)
        earlier = cython.cast(HalfPicture, before, typecheck=True).phases
        later = cython.cast(HalfPicture, after, typecheck=True).phases
        self.backward, self.cost = backward, 0
        with cython.nogil:
            for y in range(self.height_in_mbs):
                for x in range(self.width_in_mbs):
                    address = y * self.width_in_mbs + x
                    block = self.blocks + address
                    if self.backward.costs[address] < block.best:
                        block.best, block.lists = self.backward.costs[address], FROM_AFTER
                    first, second = self.forward.vectors[address], self.backward.vectors[address]
                    both = bipred_satd(
                        table, at(own.phases[0], 8 * x, 8 * y), 16 * x, 16 * y, earlier, first, later, second
                    )
                    if both <= block.best:
                        block.best, block.lists = both, FROM_BEFORE | FROM_AFTER
                    self.cost += block.best

    def complexity(self, qp_offsets: Array | None) -> float:
        """The sum of the costs, each divided by the step size that its offset stands for."""
        if qp_offsets is None:
            return self.cost
        offsets, total = self.checked_offsets(qp_offsets), 0.0
        for address in range(self.width_in_mbs * self.height_in_mbs):
            total += self.blocks[address].best * exp2(-offsets[address] / 6.0)
        return total

    def checked_offsets(self, offsets: Array) -> cython.p_float:
        if offsets.shape != (self.width_in_mbs * self.height_in_mbs,) or offsets.dtype != np.float32:
            raise ValueError("there must be one offset for each macroblock")
        return cython.cast(cython.p_float, address_of(offsets))


def bipred_satd(
    table: Distortion,
    source: Plane,
    x: int,
    y: int,
    before: Plane,
    forward: Vector,
    after: Plane,
    backward: Vector,
) -> int:
    buffer = cython.declare(cython.uchar[128])
    a = b = source
    a.samples, b.samples = predictor(before, x, y, forward, 0), predictor(before, x, y, forward, 1)
    average_blocks(table, SHAPE_8X8, plane_over(buffer, 8, 8), a, b)
    a.samples, b.samples = predictor(after, x, y, backward, 0), predictor(after, x, y, backward, 1)
    average_blocks(table, SHAPE_8X8, plane_over(buffer + 64, 8, 8), a, b)
    return table.satd_of_mean[SHAPE_8X8](source, buffer, buffer + 64, 8, SHAPE_8X8)
