"""Luma at half the size and 8 bits, on which the look-ahead works: an 8x8 block stands for a macroblock.

There are four such pictures, one for each phase, so that a vector can point at any sample of the whole one.
"""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8
from cython.cimports.bitskip.encoder.h264.planning.half_picture import HALF_MARGIN, half_samples
from cython.cimports.bitskip.encoder.h264.residual.types import Bytes, Costs
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.distortion_table import Distortion, satd
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.libc.stdint import uint8_t
from cython.cimports.libc.string import memcpy, memset

from bitskip.picture.memory import Array


class HalfPicture:
    width_in_mbs: int
    height_in_mbs: int
    phases: Plane  # by 2 * (y % 2) + x % 2
    intra_costs: Costs
    memory: Array
    cost_memory: Array

    def __init__(self, width_in_mbs: int, height_in_mbs: int) -> None:
        self.width_in_mbs, self.height_in_mbs = width_in_mbs, height_in_mbs
        rows, columns = 8 * height_in_mbs + 2 * HALF_MARGIN, 8 * width_in_mbs + 2 * HALF_MARGIN
        self.memory = np.empty((4 * rows + 1, columns), np.uint8)
        for phase in range(4):
            whole = plane_over(address_of(self.memory), columns, 8)
            self.phases[phase] = at(whole, HALF_MARGIN, phase * rows + HALF_MARGIN)
        self.cost_memory = np.empty(width_in_mbs * height_in_mbs, np.intc)
        self.intra_costs = cython.cast(Costs, address_of(self.cost_memory))

    def load(self, source: PictureBuffer) -> None:
        picture = cython.address(cython.cast(PictureBuffer, source, typecheck=True).picture)
        width, height = 8 * self.width_in_mbs, 8 * self.height_in_mbs
        if picture.width_in_mbs != self.width_in_mbs or picture.height_in_mbs != self.height_in_mbs:
            raise ValueError("the picture has another size")
        with cython.nogil:
            for y in range(2 * height):
                rows = at(picture.luma, 0, y)
                if y + 1 == 2 * height:
                    rows.stride = 0
                even, odd = half_samples(self.phases, 0, y), half_samples(self.phases, 1, y)
                if rows.depth == 8:
                    halve_rows(even, odd, rows.samples, rows.samples + rows.stride, width)
                else:
                    halve_deep_rows(even, odd, rows, width)
                odd[width - 1] = even[width - 1]  # it has read past the picture
            for phase in range(4):
                pad_half(self.phases[phase], width, height)
            self.measure_intra()

    def load_weighted(self, other: "HalfPicture", table: bytes) -> None:
        """The first phase of another, with each value replaced by its entry in the table."""
        own, given = self.phases[0], cython.cast(HalfPicture, other, typecheck=True).phases[0]
        values = cython.cast(cython.p_uchar, table)
        if len(table) != 256 or other.memory.shape != self.memory.shape:
            raise ValueError("the table or the picture has another size")
        for y in range(8 * self.height_in_mbs):
            for x in range(8 * self.width_in_mbs):
                own.samples[y * own.stride + x] = values[given.samples[y * own.stride + x]]

    def measure_intra(self) -> None:
        table = distortion_for(8)
        for y in range(self.height_in_mbs):
            for x in range(self.width_in_mbs):
                self.intra_costs[y * self.width_in_mbs + x] = intra_cost(
                    table, at(self.phases[0], 8 * x, 8 * y)
                )


def halve_rows(even: Bytes, odd: Bytes, upper: Bytes, lower: Bytes, width: int) -> None:
    """Means of means, in pieces and in two loops, which compilers turn into vector instructions."""
    means, x = cython.declare(uint8_t[520]), cython.declare(cython.Py_ssize_t)
    for start in range(0, width, 256):
        count, above, below = min(width - start, 256), upper + 2 * start, lower + 2 * start
        for x in range(2 * count + 2):
            means[x] = (above[x] + below[x] + 1) >> 1
        first, second = even + start, odd + start
        for x in range(count):
            first[x] = (means[2 * x] + means[2 * x + 1] + 1) >> 1
        for x in range(count):
            second[x] = (means[2 * x + 1] + means[2 * x + 2] + 1) >> 1


def halve_deep_rows(even: Bytes, odd: Bytes, rows: Plane, width: int) -> None:
    for x in range(width):
        middle = sample(rows, 2 * x + 1, 0) + sample(rows, 2 * x + 1, 1)
        even[x] = (middle + sample(rows, 2 * x, 0) + sample(rows, 2 * x, 1)) >> (rows.depth - 6)
        odd[x] = (middle + sample(rows, 2 * x + 2, 0) + sample(rows, 2 * x + 2, 1)) >> (rows.depth - 6)


def pad_half(plane: Plane, width: int, height: int) -> None:
    for y in range(height):
        row = at(plane, 0, y).samples
        memset(row - HALF_MARGIN, row[0], HALF_MARGIN)
        memset(row + width, row[width - 1], HALF_MARGIN)
    top, bottom = at(plane, -HALF_MARGIN, 0), at(plane, -HALF_MARGIN, height - 1)
    for y in range(1, HALF_MARGIN + 1):
        memcpy(at(top, 0, -y).samples, top.samples, plane.stride)
        memcpy(at(bottom, 0, y).samples, bottom.samples, plane.stride)


def intra_cost(table: Distortion, block: Plane) -> int:
    """The least SATD of vertical, horizontal and flat prediction."""
    buffer = cython.declare(cython.uchar[64])
    above = at(block, 0, -1)
    above.stride = 0  # so that one row stands for all
    total = 0
    for i in range(8):
        left = block.samples[i * block.stride - 1]
        memset(buffer + 8 * i, left, 8)
        total += left + above.samples[i]
    least = min(satd(table, SHAPE_8X8, block, above), satd(table, SHAPE_8X8, block, plane_over(buffer, 8, 8)))
    memset(buffer, (total + 8) >> 4, 8)
    return min(least, satd(table, SHAPE_8X8, block, plane_over(buffer, 0, 8)))
