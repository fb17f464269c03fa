"""Intra 4x4 and Intra 8x8 prediction (8.3.1.2, 8.3.2.2).

A block's edge is one line: up its left side, through the corner, and along the top. Every predicted sample
is a tap of that line: one of its samples, the mean of two, a smoothed three, or the DC value. So a mode is
a table of taps, which the SIMD kernels use as shuffles.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.picture.distortion import hadamard_sum
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import (
    BLOCK_MODES,
    DC,
    DOWN_LEFT,
    DOWN_RIGHT,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    VERTICAL,
    VERTICAL_LEFT,
    VERTICAL_RIGHT,
)
from cython.cimports.bitskip.picture.h264.kernels import Kernels, Predictions, Values
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample, set_sample

if TYPE_CHECKING:
    from cython.cimports.bitskip.picture.h264.intra_blocks import MEAN, ONE, TAPS, THREE, TWO


def tap_from_corner(mode: int, x: int, y: int) -> tuple[int, int]:
    """A directional mode's kind of tap, and its place: 0 is the corner. TWO takes the next sample too."""
    if mode == VERTICAL:
        return ONE, 1 + x
    if mode == HORIZONTAL:
        return ONE, -1 - y
    if mode == DOWN_LEFT:
        return THREE, x + y + 2
    if mode == DOWN_RIGHT:
        return THREE, x - y
    if mode == VERTICAL_RIGHT:
        return (THREE, 2 * x - y + 1) if 2 * x < y else (THREE if y & 1 else TWO, x - (y >> 1))
    if mode == HORIZONTAL_DOWN:
        return (THREE, x - 2 * y - 1) if 2 * y < x else (THREE if x & 1 else TWO, ((x + 1) >> 1) - y - 1)
    if mode == VERTICAL_LEFT:
        return THREE if y & 1 else TWO, 1 + x + ((y + 1) >> 1)
    return THREE if x & 1 else TWO, -2 - y - (x >> 1)


def tap_index(mode: int, x: int, y: int, size: int) -> int:
    if mode == DC:
        return MEAN
    kind, place = tap_from_corner(mode, x, y)
    return kind + size + place if place >= -size else ONE


def gather_edge(edge: Values, place: Plane, size: int, available: int) -> None:
    last = 2 * size - 1 if available & TOP_RIGHT else size - 1
    for i in range(size + 1):
        edge[i] = sample(place, -1, size - 1 - i)
    for x in range(2 * size):
        edge[size + 1 + x] = sample(place, min(x, last), -1)


def smooth_edge(edge: Values, available: int) -> None:
    """8.3.2.2.1. No mode reads the corner unless both its neighbours are available."""
    before = edge[0]
    for i in range(25):
        own, after = edge[i], edge[min(i + 1, 24)]
        if not available & TOP_LEFT:
            before = own if i == 9 else before
            after = own if i == 7 else after
        edge[i] = (before + 2 * own + after + 2) >> 2
        before = own


def edge_mean(edge: Values, size: int, available: int, depth: int) -> int:
    if not available & (LEFT | TOP):
        return 1 << (depth - 1)
    total = 0
    for i in range(size):
        left, top = edge[i], edge[size + 1 + i]
        total += (left if available & LEFT else top) + (top if available & TOP else left)
    return (total + size) >> (3 if size == 4 else 4)


def make_taps(taps: Values, place: Plane, size: int, available: int) -> None:
    gather_edge(taps, place, size, available)
    if size == 8:
        smooth_edge(taps, available)
    for i in range(3 * size + 1):
        before, after = taps[max(i - 1, 0)], taps[min(i + 1, 3 * size)]
        taps[TWO + i] = (taps[i] + after + 1) >> 1
        taps[THREE + i] = (before + 2 * taps[i] + after + 2) >> 2
    taps[MEAN] = edge_mean(taps, size, available, place.depth)


def spread_taps(target: Plane, taps: Values, size: int, mode: int) -> None:
    for y in range(size):
        for x in range(size):
            index = TAPS.of_4x4[mode][4 * y + x] if size == 4 else TAPS.of_8x8[mode][8 * y + x]
            set_sample(target, x, y, taps[index])


def predict_all(predictions: Predictions, place: Plane, size: int, available: int) -> None:
    taps = cython.declare(cython.int[128])
    make_taps(taps, place, size, available)
    for mode in range(BLOCK_MODES):
        spread_taps(at(plane_over(predictions, size, place.depth), 0, size * mode), taps, size, mode)


def predict_4x4(target: Plane, place: Plane, mode: int, available: int) -> None:
    taps = cython.declare(cython.int[128])
    make_taps(taps, place, 4, available)
    spread_taps(target, taps, 4, mode)


def predict_8x8(target: Plane, place: Plane, mode: int, available: int) -> None:
    taps = cython.declare(cython.int[128])
    make_taps(taps, place, 8, available)
    spread_taps(target, taps, 8, mode)


def predict_all_4x4(predictions: Predictions, place: Plane, available: int) -> None:
    predict_all(predictions, place, 4, available)


def predict_all_8x8(predictions: Predictions, place: Plane, available: int) -> None:
    predict_all(predictions, place, 8, available)


def satd_all_4x4(source: Plane, predictions: Predictions, satds: Values) -> None:
    for mode in range(BLOCK_MODES):
        satds[mode] = hadamard_sum(source, at(plane_over(predictions, 4, source.depth), 0, 4 * mode), 4) >> 1


def install_intra_blocks(kernels: Kernels) -> None:
    kernels.predict_4x4 = predict_4x4
    kernels.predict_8x8 = predict_8x8
    kernels.predict_all_4x4 = predict_all_4x4
    kernels.predict_all_8x8 = predict_all_8x8
    kernels.satd_all_4x4 = satd_all_4x4


def fill_tap_tables() -> None:
    for mode in range(BLOCK_MODES):
        for i in range(16):
            TAPS.of_4x4[mode][i] = tap_index(mode, i & 3, i >> 2, 4)
        for i in range(64):
            TAPS.of_8x8[mode][i] = tap_index(mode, i & 7, i >> 3, 8)


fill_tap_tables()
