"""How far two blocks are apart: SAD, SATD and SSD. Also copying and averaging, for the same shapes."""

import cython
from cython.cimports.bitskip.picture.cpu import VARIANTS, override, simd_kernels, variant_for
from cython.cimports.bitskip.picture.distortion_table import Candidates, Distortion, Samples, Sums
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over, sample, sample_shift, set_sample
from cython.cimports.bitskip.picture.shapes import SHAPE_COUNT, block_height, block_width
from cython.cimports.libc.string import memcpy

TABLES = cython.declare(Distortion[VARIANTS])


def distortion_for(depth: int) -> Distortion:
    return TABLES + variant_for(depth)


def area_sad(a: Plane, b: Plane, width: int, height: int) -> int:
    total = cython.declare(cython.int, 0)
    for y in range(height):
        for x in range(width):
            total += abs(sample(a, x, y) - sample(b, x, y))
    return total


def hadamard(values: Sums, count: int) -> None:
    """The Hadamard transform in place. That of a square in raster order is its two-dimensional one."""
    span = 1
    while span < count:
        for group in range(count // (2 * span)):
            for i in range(2 * span * group, 2 * span * group + span):
                values[i], values[i + span] = values[i] + values[i + span], values[i] - values[i + span]
        span *= 2


def hadamard_sum(a: Plane, b: Plane, size: int) -> int:
    values = cython.declare(cython.int[64])
    for y in range(size):
        for x in range(size):
            values[size * y + x] = sample(a, x, y) - sample(b, x, y)
    hadamard(values, size * size)
    total = cython.declare(cython.int, 0)
    for i in range(size * size):
        total += abs(values[i])
    return total


def plain_sad(a: Plane, b: Plane, shape: int) -> int:
    return area_sad(a, b, block_width(shape), block_height(shape))


def plain_satd(a: Plane, b: Plane, shape: int) -> int:
    total = 0
    for y in range(0, block_height(shape), 4):
        for x in range(0, block_width(shape), 4):
            total += hadamard_sum(at(a, x, y), at(b, x, y), 4)
    return total >> 1


def plain_ssd(a: Plane, b: Plane, shape: int) -> int:
    return plain_plane_ssd(a, b, block_width(shape), block_height(shape))


def plain_sad_four(source: Plane, candidates: Candidates, stride: int, sads: Sums, shape: int) -> None:
    candidate = source
    candidate.stride = stride
    for i in range(4):
        candidate.samples = candidates[i]
        sads[i] = plain_sad(source, candidate, shape)


def plain_copy(target: Plane, source: Plane, shape: int) -> None:
    size = block_width(shape) << sample_shift(source.depth)
    for y in range(block_height(shape)):
        memcpy(at(target, 0, y).samples, at(source, 0, y).samples, size)


def plain_average(target: Plane, a: Plane, b: Plane, shape: int) -> None:
    for y in range(block_height(shape)):
        for x in range(block_width(shape)):
            set_sample(target, x, y, (sample(a, x, y) + sample(b, x, y) + 1) >> 1)


def plain_satd_of_mean(source: Plane, a: Samples, b: Samples, stride: int, shape: int) -> int:
    buffer = cython.declare(cython.ushort[256])
    mean, first, second = plane_over(buffer, 16, source.depth), source, source
    first.samples, first.stride, second.samples, second.stride = a, stride, b, stride
    plain_average(mean, first, second, shape)
    return plain_satd(source, mean, shape)


def plain_satd_8x8(a: Plane, b: Plane) -> int:
    return (hadamard_sum(a, b, 8) + 2) >> 2


def plain_plane_ssd(a: Plane, b: Plane, width: int, height: int) -> int:
    total = cython.declare(cython.ulonglong, 0)
    for y in range(height):
        for x in range(width):
            difference = sample(a, x, y) - sample(b, x, y)
            total += cython.cast(cython.uint, difference * difference)
    return total


def install_plain(table: Distortion) -> None:
    for shape in range(SHAPE_COUNT):
        table.sad[shape] = plain_sad
        table.satd[shape] = plain_satd
        table.ssd[shape] = plain_ssd
        table.sad_four[shape] = plain_sad_four
        table.satd_of_mean[shape] = plain_satd_of_mean
        table.copy[shape] = plain_copy
        table.average[shape] = plain_average
    table.satd_8x8 = plain_satd_8x8
    table.plane_ssd = plain_plane_ssd


def make_tables() -> None:
    for variant in range(VARIANTS):
        install_plain(TABLES + variant)
        override(
            TABLES + variant, cython.address(simd_kernels(variant).distortion), cython.sizeof(Distortion)
        )


make_tables()
