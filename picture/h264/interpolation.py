"""Fractional sample interpolation and weighted prediction (8.4.2.2, 8.4.2.3)."""

import cython
from cython.cimports.bitskip.picture.h264.kernels import Kernels, Planes, Values, Weight
from cython.cimports.bitskip.picture.plane import Plane, at, clip1, cr_of, plane_over, sample, set_sample


def six_taps(a: int, b: int, c: int, d: int, e: int, f: int) -> int:
    return (a + f) - 5 * (b + e) + 20 * (c + d)


def sum_taps(sums: Values, source: Plane, count: int, dx: int, dy: int) -> None:
    """The filter's sums b1 or h1 for one row. Loops this plain are vectorised by the C compiler."""
    e, f, g = at(source, -2 * dx, -2 * dy), at(source, -dx, -dy), source
    h, i, j = at(source, dx, dy), at(source, 2 * dx, 2 * dy), at(source, 3 * dx, 3 * dy)
    for x in range(count):
        sums[x] = six_taps(
            sample(e, x, 0),
            sample(f, x, 0),
            sample(g, x, 0),
            sample(h, x, 0),
            sample(i, x, 0),
            sample(j, x, 0),
        )


def filter_once(target: Plane, source: Plane, width: int, height: int, dx: int, dy: int) -> None:
    """The samples b or h of figure 8-4, up to 16 across."""
    sums = cython.declare(cython.int[16])
    for y in range(height):
        sum_taps(sums, at(source, 0, y), width, dx, dy)
        for x in range(width):
            set_sample(target, x, y, clip1((sums[x] + 16) >> 5, source.depth))


def filter_twice(target: Plane, source: Plane, width: int, height: int) -> None:
    """The samples j, up to 16 across."""
    h1 = cython.declare(cython.int[21])
    for y in range(height):
        sum_taps(h1, at(source, -2, y), width + 5, 0, 1)
        for x in range(width):
            near = cython.address(h1[x])
            j1 = six_taps(near[0], near[1], near[2], near[3], near[4], near[5])
            set_sample(target, x, y, clip1((j1 + 512) >> 10, source.depth))


def half_samples(scratch: Plane, source: Plane, width: int, height: int, x: int, y: int) -> Plane:
    """The block that lies (x, y) half samples from the source."""
    source = at(source, x >> 1, y >> 1)
    if x & y & 1:
        filter_twice(scratch, source, width, height)
    elif (x | y) & 1:
        filter_once(scratch, source, width, height, x & 1, y & 1)
    else:
        return source
    return scratch


def put_mean(target: Plane, a: Plane, b: Plane, width: int, height: int) -> None:
    a.depth = b.depth = target.depth  # as they are; saying so leaves the loop one case for each sample size
    for y in range(height):
        for x in range(width):
            set_sample(target, x, y, (sample(a, x, y) + sample(b, x, y) + 1) >> 1)


def interpolate_luma(
    target: Plane, source: Plane, width: int, height: int, fraction: int, average: bool
) -> None:
    """8.4.2.2.1: every quarter sample is the mean of two at whole or half positions."""
    buffer = cython.declare(cython.ushort[512])
    scratch = plane_over(buffer, 16, source.depth)
    x_frac, y_frac = fraction & 3, fraction >> 2
    x0, y0, x1, y1 = x_frac >> 1, y_frac >> 1, (x_frac + 1) >> 1, (y_frac + 1) >> 1
    if x_frac & y_frac & 1:  # e, g, p and r: the nearest of b and s, and of h and m
        x0, y0, x1, y1 = 1, y_frac & 2, x_frac & 2, 1
    first = second = half_samples(scratch, source, width, height, x0, y0)
    if (x_frac | y_frac) & 1:
        second = half_samples(at(scratch, 0, 16), source, width, height, x1, y1)
    put_mean(scratch if average else target, first, second, width, height)
    if average:
        put_mean(target, target, scratch, width, height)


def interpolate_component(
    target: Plane, source: Plane, width: int, height: int, fraction: int, average: bool
) -> None:
    """8.4.2.2.2."""
    buffer = cython.declare(cython.ushort[128])
    block = plane_over(buffer, 8, source.depth) if average else target
    block.depth = source.depth
    x_frac, y_frac = fraction & 7, fraction >> 3
    right, below, diagonal = at(source, 1, 0), at(source, 0, 1), at(source, 1, 1)
    for y in range(height):
        for x in range(width):
            upper = (8 - x_frac) * sample(source, x, y) + x_frac * sample(right, x, y)
            lower = (8 - x_frac) * sample(below, x, y) + x_frac * sample(diagonal, x, y)
            total = (8 - y_frac) * upper + y_frac * lower + 32
            # At 8 bits the sum fits a word, and saying so doubles the width of the compiler's vectors.
            set_sample(
                block, x, y, total >> 6 if source.depth > 8 else cython.cast(cython.ushort, total) >> 6
            )
    if average:
        put_mean(target, target, block, width, height)


def interpolate_chroma(
    target: Plane, source: Plane, width: int, height: int, fraction: int, average: bool
) -> None:
    interpolate_component(target, source, width, height, fraction, average)
    interpolate_component(cr_of(target), cr_of(source), width, height, fraction, average)


def weigh(target: Plane, second: Plane, width: int, height: int, weight: Weight) -> None:
    """8.4.2.3.2. The target holds the first prediction."""
    rounding = 1 << weight.shift >> 1
    for y in range(height):
        for x in range(width):
            total = weight.first * sample(target, x, y) + weight.second * sample(second, x, y)
            set_sample(
                target, x, y, clip1(((total + rounding) >> weight.shift) + weight.offset, target.depth)
            )


def make_half_samples(halves: Planes, source: Plane, width: int, height: int) -> None:
    for x in range(0, width, 16):
        filter_once(at(halves[0], x, 0), at(source, x, 0), 16, height, 1, 0)
        filter_once(at(halves[1], x, 0), at(source, x, 0), 16, height, 0, 1)
        filter_twice(at(halves[2], x, 0), at(source, x, 0), 16, height)


def install_interpolation(kernels: Kernels) -> None:
    kernels.interpolate_luma = interpolate_luma
    kernels.interpolate_chroma = interpolate_chroma
    kernels.weigh = weigh
    kernels.make_half_samples = make_half_samples
