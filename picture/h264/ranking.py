"""The kernels of ABS format 2: which modes suit the edges around a block, and which predict alike.

A mode's key is 16 times its cost, plus its number, so the least key names the likeliest mode.
"""

import cython
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES, DC
from cython.cimports.bitskip.picture.h264.kernels import Kernels, Keys, Values
from cython.cimports.bitskip.picture.h264.ranking import NO_KEY
from cython.cimports.bitskip.picture.plane import Plane, at, sample, sample_shift
from cython.cimports.libc.stdlib import abs

# The direction of each mode, about 8 long.
DX = cython.declare(cython.int[9], [0, 8, 0, -6, 6, 4, 7, -4, 7])
DY = cython.declare(cython.int[9], [8, 0, 0, 6, 6, 7, 4, 7, -4])


def lg(value: int) -> int:
    """About 8 log2(value)."""
    whole = highest_bit(value)
    return 8 * whole + (8 * value >> whole & 7)


def add_cell(energies: Values, cell: Plane) -> None:
    """How much 2x2 samples change along each mode's direction; for DC, along any."""
    a, b, c, d = sample(cell, 0, 0), sample(cell, 1, 0), sample(cell, 0, 1), sample(cell, 1, 1)
    gx, gy = b + d - a - c, c + d - a - b
    for mode in range(BLOCK_MODES):
        energies[mode] += abs(gx * DX[mode] + gy * DY[mode])
    energies[DC] += 4 * (abs(gx) + abs(gy))


def weigh_modes(keys: Keys, place: Plane, available: int, floor: int, size: int) -> int:
    top, left = cython.declare(cython.int[9]), cython.declare(cython.int[9])
    for mode in range(BLOCK_MODES):
        top[mode] = left[mode] = 0
    first = cython.declare(cython.int, -1 if available & TOP_LEFT else 0)
    if available & TOP:
        for x in range(first, size + 1 if available & TOP_RIGHT else size - 1):
            add_cell(top, at(place, x, -2))
    if available & LEFT:
        for y in range(first, size - 1):
            add_cell(left, at(place, -2, y))
    least = cython.declare(cython.int, NO_KEY)
    for mode in range(BLOCK_MODES):
        misfit = lg((top[mode] >> 3) + floor) + lg((left[mode] >> 3) + floor) - 2 * lg(floor)
        keys[mode] = min(keys[mode] + 16 * (4 if mode == DC else 6) * misfit, NO_KEY)
        least = min(least, keys[mode])
    return least


def weigh_modes_4x4(keys: Keys, place: Plane, available: int, floor: int) -> int:
    return weigh_modes(keys, place, available, floor, 4)


def weigh_modes_8x8(keys: Keys, place: Plane, available: int, floor: int) -> int:
    return weigh_modes(keys, place, available, floor, 8)


def merge_modes(keys: Keys, blocks: Plane, mode: int, limit: int) -> int:
    least, rivals = cython.declare(cython.int, NO_KEY), cython.declare(cython.int, 0)
    for other in range(BLOCK_MODES):
        if keys[other] == NO_KEY:
            continue
        sad = 0
        for i in range(blocks.stride >> sample_shift(blocks.depth)):
            sad += abs(sample(blocks, i, mode) - sample(blocks, i, other))
        if sad < limit:
            keys[other] = NO_KEY
        else:
            least, rivals = min(least, keys[other]), rivals + 1
    return rivals << 16 | least


def install_ranking(kernels: Kernels) -> None:
    kernels.weigh_modes_4x4 = weigh_modes_4x4
    kernels.weigh_modes_8x8 = weigh_modes_8x8
    kernels.merge_modes_4x4 = merge_modes
    kernels.merge_modes_8x8 = merge_modes
    kernels.merge_chroma_modes = merge_modes
