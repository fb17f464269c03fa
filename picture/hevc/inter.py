"""8.5.3.3: interpolation and weighting. The SIMD kernels may write up to 31 samples past a row's end."""

import cython
from cython.cimports.bitskip.picture.hevc.kernels import (
    CHROMA_TAPS,
    KEEP,
    KEPT_CR,
    KEPT_OFFSET,
    KEPT_STRIDE,
    LUMA_TAPS,
    UNI,
    Interpolation,
    Kernels,
    Planes,
    Weighting,
)
from cython.cimports.bitskip.picture.plane import Plane, at, clip1, sample, set_sample


def filter_rows(
    source: Plane, taps: cython.p_schar, count: int, width: int, height: int, filtered: cython.p_short
) -> None:
    """The horizontal pass, to 14 bits. A tap of 0 reads nothing."""
    sums = cython.declare(cython.int[64])
    for y in range(height):
        for x in range(width):
            sums[x] = 0
        for tap in range(count):
            if taps[tap]:
                for x in range(width):
                    sums[x] += taps[tap] * sample(source, x + tap + 1 - count // 2, y)
        for x in range(width):
            filtered[y * KEPT_STRIDE + x] = sums[x] >> (source.depth - 8)


def interpolate(
    target: Plane,
    source: Plane,
    across: cython.p_schar,
    down: cython.p_schar,
    count: int,
    block: Interpolation,
    kept: cython.p_short,
) -> None:
    """8.5.3.3.3, with filters of `count` taps, and 8.5.3.3.4.2."""
    filtered, sums = cython.declare(cython.short[4544]), cython.declare(cython.int[64])
    width, stage, shift = block.width, block.stage, 14 - target.depth
    rows = count if block.fraction_y else 1
    above = (rows - 1) // 2
    filter_rows(at(source, 0, -above), across, count, width, block.height + rows - 1, filtered)
    for y in range(block.height):
        for x in range(width):
            sums[x] = 0
        for row in range(rows):
            tap = down[row] if block.fraction_y else 64
            for x in range(width):
                sums[x] += tap * filtered[(y + row) * KEPT_STRIDE + x]
        for x in range(width):
            value = sums[x] >> 6
            if stage == KEEP:
                kept[y * KEPT_STRIDE + x] = value - KEPT_OFFSET
            else:
                value += value if stage == UNI else kept[y * KEPT_STRIDE + x] + KEPT_OFFSET
                set_sample(target, x, y, clip1((value + (1 << shift)) >> (shift + 1), target.depth))


def interpolate_luma(targets: Planes, sources: Planes, block: Interpolation, kept: cython.p_short) -> None:
    interpolate(
        targets[0], sources[0], LUMA_TAPS[block.fraction_x], LUMA_TAPS[block.fraction_y], 8, block, kept
    )


def interpolate_chroma(targets: Planes, sources: Planes, block: Interpolation, kept: cython.p_short) -> None:
    for i in range(2):
        interpolate(
            targets[i],
            sources[i],
            CHROMA_TAPS[block.fraction_x],
            CHROMA_TAPS[block.fraction_y],
            4,
            block,
            kept + i * KEPT_CR,
        )


def average(target: Plane, first: Plane, second: Plane, width: int, height: int) -> None:
    """What unweighted prediction comes to when no vector has a fraction."""
    for y in range(height):
        for x in range(width):
            set_sample(target, x, y, (sample(first, x, y) + sample(second, x, y) + 1) >> 1)


def weigh(
    target: Plane,
    first: cython.p_short,
    second: cython.p_short,
    width: int,
    height: int,
    weighting: Weighting,
) -> None:
    """8.5.3.3.4.3."""
    for y in range(height):
        for x in range(width):
            place = y * KEPT_STRIDE + x
            total = weighting.factors[0] * first[place] + weighting.factors[1] * second[place]
            set_sample(target, x, y, clip1((total + weighting.rounding) >> weighting.shift, target.depth))


def install_inter(kernels: Kernels) -> None:
    kernels.interpolate[0] = interpolate_luma
    kernels.interpolate[1] = interpolate_chroma
    kernels.average = average
    kernels.weigh = weigh
