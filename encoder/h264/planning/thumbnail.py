"""Shrinks pictures, and measures how much of one thumbnail the one before it predicts."""

from typing import Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8
from cython.cimports.bitskip.encoder.h264.residual.types import Bytes
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.distortion_table import Distortion, sad
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.libc.stdlib import abs
from cython.cimports.libc.string import memcpy, memset

REACH = cython.declare(cython.int, 16)
MARGIN = REACH  # around the 8x8 blocks of a thumbnail


def thumbnail_of(source: PictureBuffer) -> Any:
    """Luma at a quarter of the size and 8 bits. Its edges are repeated to whole 8x8 blocks and a margin."""
    picture = cython.address(cython.cast(PictureBuffer, source, typecheck=True).picture)
    width, height = 4 * picture.width_in_mbs, 4 * picture.height_in_mbs
    rows, columns = height + (height & 4) + 2 * REACH, width + (width & 4) + 2 * REACH
    thumbnail = np.empty((rows, columns), np.uint8)
    small = plane_of(thumbnail)
    with cython.nogil:
        for y in range(height):
            row = at(small, REACH, REACH + y).samples
            shrink_row(row, at(picture.luma, 0, 4 * y), width)
            memset(row - REACH, row[0], REACH)
            memset(row + width, row[width - 1], columns - REACH - width)
        for y in range(rows):
            nearest = min(max(y, REACH), REACH + height - 1)
            if nearest != y:
                memcpy(at(small, 0, y).samples, at(small, 0, nearest).samples, columns)
    return thumbnail


def shrink_row(row: Bytes, luma: Plane, width: int) -> None:
    """From the first of every four lines: the rest would cost more than they tell."""
    for x in range(width):
        left = sample(luma, 4 * x, 0) + sample(luma, 4 * x + 1, 0)
        row[x] = (left + sample(luma, 4 * x + 2, 0) + sample(luma, 4 * x + 3, 0)) >> (luma.depth - 6)


def measure(current: Any, previous: Any) -> tuple[int, int]:
    """The detail in all blocks, and what motion compensation leaves of it. The arrays have one shape."""
    table = distortion_for(8)
    now, before = plane_of(current), plane_of(previous)
    height = cython.declare(cython.int, current.shape[0])
    vector = cython.declare(cython.int[2])
    intra = inter = 0
    with cython.nogil:
        for row in range((height - 2 * REACH) // 8):
            vector[0] = vector[1] = 0
            for column in range((now.stride - 2 * REACH) // 8):
                x, y = REACH + 8 * column, REACH + 8 * row
                own = detail(table, at(now, x, y))
                intra += own
                inter += min(own, best_match(table, at(now, x, y), at(before, x, y), vector))
    return intra, inter


def plane_of(array: Any) -> Plane:
    return plane_over(address_of(array), array.shape[1], 8)


def detail(table: Distortion, block: Plane) -> int:
    """The SAD against the block's mean."""
    row = cython.declare(cython.uchar[8])
    memset(row, 0, 8)
    flat = plane_over(row, 0, 8)  # with no stride, one row stands for all
    memset(row, (sad(table, SHAPE_8X8, block, flat) + 32) >> 6, 8)
    return sad(table, SHAPE_8X8, block, flat)


def best_match(table: Distortion, block: Plane, place: Plane, vector: cython.p_int) -> int:
    """Walks downhill from no motion or from `vector`, the last block's, and leaves its own there."""
    least = sad(table, SHAPE_8X8, block, at(place, vector[0], vector[1]))
    if (still := sad(table, SHAPE_8X8, block, place)) <= least:
        least, vector[0], vector[1] = still, 0, 0
    moved = 1
    while moved:
        moved, centre_x, centre_y = 0, vector[0], vector[1]
        for side in range(4):
            step = (side & 2) - 1
            x, y = centre_x + step * (side & 1), centre_y + step * (~side & 1)
            if (
                max(abs(x), abs(y)) <= REACH
                and (cost := sad(table, SHAPE_8X8, block, at(place, x, y))) < least
            ):
                least, vector[0], vector[1], moved = cost, x, y, 1
    return least
