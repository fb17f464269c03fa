"""Intra 16x16 and chroma prediction (8.3.3, 8.3.4)."""

from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.bitskip.picture.h264.intra_modes import CHROMA_DC, CHROMA_VERTICAL, DC, PLANE, VERTICAL
from cython.cimports.bitskip.picture.h264.kernels import Kernels
from cython.cimports.bitskip.picture.h264.partial_availability import LOWER_LEFT_HALF, UPPER_LEFT_HALF
from cython.cimports.bitskip.picture.plane import Plane, clip1, cr_of, sample, set_sample


def predict_straight(target: Plane, place: Plane, width: int, height: int, vertical: bool) -> None:
    for y in range(height):
        for x in range(width):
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


def plane_slope(place: Plane, dx: int, dy: int, size: int) -> int:
    """b along the top, or c down the left."""
    centre = size // 2 - 1
    gradient = 0
    for i in range(1, centre + 2):
        after, before = centre + i + 1, centre - i + 1
        gradient += i * (
            sample(place, dx * after - 1, dy * after - 1) - sample(place, dx * before - 1, dy * before - 1)
        )
    return ((5 if size == 16 else 34) * gradient + 32) >> 6


def predict_plane(target: Plane, place: Plane, width: int, height: int) -> None:
    """8.3.3.4 and 8.3.4.4."""
    b, c = plane_slope(place, 1, 0, width), plane_slope(place, 0, 1, height)
    a = 16 * (sample(place, -1, height - 1) + sample(place, width - 1, -1))
    first = a - b * (width // 2 - 1) - c * (height // 2 - 1) + 16
    for y in range(height):
        for x in range(width):
            set_sample(target, x, y, clip1((first + b * x + c * y) >> 5, place.depth))


def predict_16x16(target: Plane, place: Plane, mode: int, available: int) -> None:
    if mode == DC:
        predict_mean(target, place, 0, 0, 4, available)
    elif mode == PLANE:
        predict_plane(target, place, 16, 16)
    else:
        predict_straight(target, place, 16, 16, mode == VERTICAL)


def predict_chroma_dc(target: Plane, place: Plane, height: int, available: int) -> None:
    """8.3.4.1: the blocks along one edge prefer the side that they touch."""
    for y in range(0, height, 4):
        sides = available
        if available & (UPPER_LEFT_HALF if 2 * y < height else LOWER_LEFT_HALF):
            sides |= LEFT
        predict_mean(target, place, 0, y, 2, LEFT if y and sides & LEFT else sides)
        predict_mean(target, place, 4, y, 2, TOP if not y and sides & TOP else sides)


def predict_component(target: Plane, place: Plane, height: int, mode: int, available: int) -> None:
    if mode == CHROMA_DC:
        predict_chroma_dc(target, place, height, available)
    elif mode == PLANE:
        predict_plane(target, place, 8, height)
    else:
        predict_straight(target, place, 8, height, mode == CHROMA_VERTICAL)


def predict_any_chroma(target: Plane, place: Plane, height: int, mode: int, available: int) -> None:
    """Also for 4:2:2, and where only half of the left side is available."""
    predict_component(target, place, height, mode, available)
    predict_component(cr_of(target), cr_of(place), height, mode, available)


def predict_chroma(target: Plane, place: Plane, mode: int, available: int) -> None:
    predict_any_chroma(target, place, 8, mode, available)


def install_intra_macroblocks(kernels: Kernels) -> None:
    kernels.predict_16x16 = predict_16x16
    kernels.predict_chroma = predict_chroma
