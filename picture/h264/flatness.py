"""The test of Adaptive Bit Skip: a 4x4 block whose neighbours are nearly equal sends no mode."""

import cython
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.bitskip.picture.plane import Plane, sample

SIXTEENTHS_OF_QSTEP = cython.declare(cython.int[6], [10, 11, 13, 14, 16, 18])


def flatness_threshold(qp: int) -> int:
    """Qstep / 4 at this QP'Y, with halves rounded up."""
    return ((SIXTEENTHS_OF_QSTEP[qp % 6] << (qp // 6)) + 32) >> 6


def edge_spread(place: Plane) -> int:
    """64 times the variance of the four samples above a block and the four to its left."""
    total = squares = 0
    for i in range(4):
        above, beside = sample(place, i, -1), sample(place, -1, i)
        total += above + beside
        squares += above * above + beside * beside
    return 8 * squares - total * total


def is_flat(place: Plane, available: int, qp: int) -> bool:
    """Whether the block is skipped. Its neighbours must be reconstructed and not yet deblocked."""
    if available & (LEFT | TOP) != LEFT | TOP:
        return False
    threshold = flatness_threshold(qp)
    return edge_spread(place) < 64 * threshold * threshold
