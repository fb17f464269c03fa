"""8.7.3.2: sample adaptive offset on a rectangle. The SIMD kernels round its width up to 32."""

import cython
from cython.cimports.bitskip.picture.hevc.kernels import Kernels, Tally
from cython.cimports.bitskip.picture.plane import Plane, clip1, clip3
from cython.cimports.bitskip.picture.simd.avx2.hevc import sao as avx2


def edge_category(sample: cython.p_uchar, step: int) -> int:
    """From 0 for a valley to 3 for a peak; -1 on a slope or a plain."""
    shape = clip3(-1, 1, sample[0] - sample[-step]) + clip3(-1, 1, sample[0] - sample[step])
    return shape + 2 if shape < 0 else shape + 1 if shape > 0 else -1


def offset_bands(
    target: Plane, source: Plane, width: int, height: int, band: int, offsets: cython.p_schar
) -> None:
    """Offsets the four bands of 8 values from `band` on."""
    for y in range(height):
        for x in range(width):
            value = source.samples[y * source.stride + x]
            index = ((value >> 3) - band) & 31
            target.samples[y * target.stride + x] = clip1(value + (offsets[index] if index < 4 else 0), 8)


def offset_edges(
    target: Plane, source: Plane, width: int, height: int, step: int, offsets: cython.p_schar
) -> None:
    for y in range(height):
        for x in range(width):
            sample = source.samples + y * source.stride + x
            category = edge_category(sample, step)
            target.samples[y * target.stride + x] = clip1(
                sample[0] + (offsets[category] if category >= 0 else 0), 8
            )


def tally_edges(original: Plane, decoded: Plane, width: int, height: int, step: int, tallies: Tally) -> None:
    """Counts the samples of each category, up to 64x64 of them, and sums their errors, cut to a byte."""
    for category in range(4):
        tallies[category].count = tallies[category].error = 0
    for y in range(height):
        for x in range(width):
            sample = decoded.samples + y * decoded.stride + x
            category = edge_category(sample, step)
            if category >= 0:
                tallies[category].count += 1
                tallies[category].error += clip3(
                    -128, 127, original.samples[y * original.stride + x] - sample[0]
                )


def install_sao(kernels: Kernels, simd: bool) -> None:
    kernels.offset_bands = avx2.offset_bands if simd else offset_bands
    kernels.offset_edges = avx2.offset_edges if simd else offset_edges
    kernels.tally_edges = avx2.tally_edges if simd else tally_edges
