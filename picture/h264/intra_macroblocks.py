"""Intra 16x16 and chroma prediction (8.3.3, 8.3.4)."""

from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.bitskip.picture.h264.intra_modes import CHROMA_DC, CHROMA_VERTICAL, DC, PLANE, VERTICAL
from cython.cimports.bitskip.picture.h264.kernels import Kernels
from cython.cimports.bitskip.picture.plane import Plane, clip1, cr_of, sample, set_sample
from cython.cimports.bitskip.picture.simd.avx2.h264 import intra_macroblocks as avx2


def predict_straight(target: Plane, place: Plane, size: int, vertical: bool) -> None:
    for y in range(size):
        for x in range(size):
            set_sample(target, x, y, sample(place, x, -1) if vertical else sample(place, -1, y))


def predict_mean(target: Plane, place: Plane, left: int, top: int, log2_size: int, sides: int) -> None:
    """Fills the square at (left, top) with the mean of the neighbours in line with it on those sides."""
    size = 1 << log2_size
    total = 0
    for i in range(size):
        beside, above = sample(place, -1, top + i), sample(place, left + i, -1)
        total += (beside if sides & LEFT else above) + (above if sides & TOP else beside)
    mean = (total + size) >> (log2_size + 1) if sides & (LEFT | TOP) else 1 << (place.depth - 1)
    for y in range(top, top + size):
        for x in range(left, left + size):
            set_sample(target, x, y, mean)


def predict_plane(target: Plane, place: Plane, size: int) -> None:
    """8.3.3.4 and 8.3.4.4."""
    centre = size // 2 - 1
    horizontal = vertical = 0
    for i in range(1, centre + 2):
        horizontal += i * (sample(place, centre + i, -1) - sample(place, centre - i, -1))
        vertical += i * (sample(place, -1, centre + i) - sample(place, -1, centre - i))
    gain = 5 if size == 16 else 34
    a = 16 * (sample(place, -1, size - 1) + sample(place, size - 1, -1))
    b = (gain * horizontal + 32) >> 6
    c = (gain * vertical + 32) >> 6
    for y in range(size):
        for x in range(size):
            set_sample(target, x, y, clip1((a + b * (x - centre) + c * (y - centre) + 16) >> 5, place.depth))


def predict_16x16(target: Plane, place: Plane, mode: int, available: int) -> None:
    if mode == DC:
        predict_mean(target, place, 0, 0, 4, available)
    elif mode == PLANE:
        predict_plane(target, place, 16)
    else:
        predict_straight(target, place, 16, mode == VERTICAL)


def predict_chroma_dc(target: Plane, place: Plane, available: int) -> None:
    """8.3.4.1: the two blocks off the diagonal prefer the side that they touch."""
    predict_mean(target, place, 0, 0, 2, available)
    predict_mean(target, place, 4, 0, 2, available & TOP if available & TOP else available)
    predict_mean(target, place, 0, 4, 2, available & LEFT if available & LEFT else available)
    predict_mean(target, place, 4, 4, 2, available)


def predict_component(target: Plane, place: Plane, mode: int, available: int) -> None:
    if mode == CHROMA_DC:
        predict_chroma_dc(target, place, available)
    elif mode == PLANE:
        predict_plane(target, place, 8)
    else:
        predict_straight(target, place, 8, mode == CHROMA_VERTICAL)


def predict_chroma(target: Plane, place: Plane, mode: int, available: int) -> None:
    predict_component(target, place, mode, available)
    predict_component(cr_of(target), cr_of(place), mode, available)


def install_intra_macroblocks(kernels: Kernels, simd: bool) -> None:
    kernels.predict_16x16 = avx2.predict_16x16 if simd else predict_16x16
    kernels.predict_chroma = avx2.predict_chroma if simd else predict_chroma
