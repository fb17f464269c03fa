"""8.7.3.2: sample adaptive offset on a rectangle. SIMD rounds its width up to 8, 16, 32 or 64."""

import cython
from cython.cimports.bitskip.picture.hevc.kernels import Kernels, Tally
from cython.cimports.bitskip.picture.plane import Plane, at, clip1, clip3, sample, set_sample


def edge_category(centre: Plane, step: int) -> int:
    """From 0 for a valley to 3 for a peak; -1 on a slope or a plain. `step` is in samples."""
    value = sample(centre, 0, 0)
    shape = clip3(-1, 1, value - sample(centre, -step, 0)) + clip3(-1, 1, value - sample(centre, step, 0))
    return shape + 2 if shape < 0 else shape + 1 if shape > 0 else -1


def offset_bands(
    target: Plane, source: Plane, width: int, height: int, band: int, offsets: cython.p_schar
) -> None:
    """Offsets the four of the 32 bands from `band` on."""
    for y in range(height):
        for x in range(width):
            value = sample(source, x, y)
            index = ((value >> (source.depth - 5)) - band) & 31
            set_sample(target, x, y, clip1(value + (offsets[index] if index < 4 else 0), source.depth))


def offset_edges(
    target: Plane, source: Plane, width: int, height: int, step: int, offsets: cython.p_schar
) -> None:
    for y in range(height):
        for x in range(width):
            category = edge_category(at(source, x, y), step)
            value = sample(source, x, y) + (offsets[category] if category >= 0 else 0)
            set_sample(target, x, y, clip1(value, source.depth))


def tally_edges(original: Plane, decoded: Plane, width: int, height: int, step: int, tallies: Tally) -> None:
    """Counts the samples of each category, up to 64x64 of them, and sums their errors, cut to a byte."""
    for category in range(4):
        tallies[category].count = tallies[category].error = 0
    for y in range(height):
        for x in range(width):
            category = edge_category(at(decoded, x, y), step)
            if category >= 0:
                tallies[category].count += 1
                tallies[category].error += clip3(-128, 127, sample(original, x, y) - sample(decoded, x, y))


def install_sao(kernels: Kernels) -> None:
    kernels.offset_bands = offset_bands
    kernels.offset_edges = offset_edges
    kernels.tally_edges = tally_edges
