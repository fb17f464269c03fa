"""Whether the samples around a block are nearly equal. In ABS format 1 a 4x4 block then sends no mode."""

import cython
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.bitskip.picture.plane import Plane, sample

SIXTEENTHS_OF_QSTEP = cython.declare(cython.int[6], [10, 11, 13, 14, 16, 18])


def sixteenths_of_qstep(qp: int) -> int:
    return SIXTEENTHS_OF_QSTEP[qp % 6] << (qp // 6)


def flatness_threshold(qp: int) -> int:
    """Qstep / 4 at this QP'Y, with halves rounded up."""
    return (sixteenths_of_qstep(qp) + 32) >> 6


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


def busyness(place: Plane, available: int, qp: int) -> int:
    """Of the samples above a macroblock and to its left: 0 is flat, 2 is busy. It picks a code table."""
    count = total = squares = 0
    if available & TOP:
        count += 16
        for x in range(16):
            value = sample(place, x, -1)
            total, squares = total + value, squares + value * value
    if available & LEFT:
        count += 16
        for y in range(16):
            value = sample(place, -1, y)
            total, squares = total + value, squares + value * value
    spread, step = count * squares - total * total, sixteenths_of_qstep(qp)
    low, high = count * ((10 * step + 512) >> 10), count * ((40 * step + 512) >> 10)
    return 0 if spread < low * low else 1 if spread < high * high else 2
