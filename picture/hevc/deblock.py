"""8.7.2.5: the edge filters. A kernel filters `count` edges side by side, from left to right.

The SIMD kernels take four edges at a time, so up to three entries with a tc of 0 must follow the limits.
Nothing is read where all four have a tc of 0, as above the first row of a picture.
"""

import cython
from cython.cimports.bitskip.picture.hevc.kernels import EdgeLimits, Kernels
from cython.cimports.bitskip.picture.plane import Plane, clip1, clip3
from cython.cimports.bitskip.picture.simd.avx2.hevc import deblock as avx2
from cython.cimports.libc.stdlib import abs as magnitude

# Table 8-12.
BETAS = [0] * 16 + list(range(6, 19)) + list(range(20, 65, 2))
TCS = (
    [0] * 18
    + [1] * 9
    + [2] * 4
    + [3] * 4
    + [4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24]
)


def curvature(side: cython.p_uchar, away: int) -> int:
    """`side` is the sample next to the edge, and `away` the step to the one behind it."""
    return magnitude(side[0] - 2 * side[away] + side[2 * away])


def is_smooth(q: cython.p_uchar, across: int, limits: EdgeLimits) -> bool:
    """8.7.2.5.6: whether a line suits the strong filter."""
    p = q - across
    return (
        2 * (curvature(p, -across) + curvature(q, across)) < limits.beta >> 2
        and magnitude(p[-3 * across] - p[0]) + magnitude(q[3 * across] - q[0]) < limits.beta >> 3
        and magnitude(p[0] - q[0]) < (5 * limits.tc + 1) >> 1
    )


def filter_strongly(side: cython.p_uchar, away: int, near: int, far: int, tc: int) -> None:
    """8.7.2.5.7, for one side. `near` and `far` are the first two samples of the other, unfiltered."""
    s0, s1, s2, s3 = side[0], side[away], side[2 * away], side[3 * away]
    side[0] = clip3(s0 - 2 * tc, s0 + 2 * tc, (s2 + 2 * (s1 + s0 + near) + far + 4) >> 3)
    side[away] = clip3(s1 - 2 * tc, s1 + 2 * tc, (s2 + s1 + s0 + near + 2) >> 2)
    side[2 * away] = clip3(s2 - 2 * tc, s2 + 2 * tc, (2 * s3 + 3 * s2 + s1 + s0 + near + 4) >> 3)


def filter_weakly(side: cython.p_uchar, away: int, delta: int, tc: int, two_samples: bool) -> None:
    if two_samples:
        change = (((side[2 * away] + side[0] + 1) >> 1) - side[away] + delta) >> 1
        side[away] = clip1(side[away] + clip3(-(tc >> 1), tc >> 1, change), 8)
    side[0] = clip1(side[0] + delta, 8)


def filter_luma_segment(first: cython.p_uchar, across: int, along: int, limits: EdgeLimits) -> None:
    """8.7.2.5.3: four lines, of which the first and the last decide."""
    if limits.tc == 0:
        return
    last = first + 3 * along
    p_activity = curvature(first - across, -across) + curvature(last - across, -across)
    q_activity = curvature(first, across) + curvature(last, across)
    if p_activity + q_activity >= limits.beta:
        return
    strong = bool(is_smooth(first, across, limits) and is_smooth(last, across, limits))
    side_limit = (limits.beta + (limits.beta >> 1)) >> 3
    for line in range(4):
        q = first + line * along
        p = q - across
        p0, p1, q0, q1 = p[0], p[-across], q[0], q[across]
        delta = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4
        if strong:
            if not limits.keep_p:
                filter_strongly(p, -across, q0, q1, limits.tc)
            if not limits.keep_q:
                filter_strongly(q, across, p0, p1, limits.tc)
        elif magnitude(delta) < 10 * limits.tc:
            delta = clip3(-limits.tc, limits.tc, delta)
            if not limits.keep_p:
                filter_weakly(p, -across, delta, limits.tc, p_activity < side_limit)
            if not limits.keep_q:
                filter_weakly(q, across, -delta, limits.tc, q_activity < side_limit)


def filter_chroma_segment(first: cython.p_uchar, across: int, along: int, limits: EdgeLimits) -> None:
    """8.7.2.5.8: four lines."""
    if limits.tc == 0:
        return
    for line in range(4):
        q = first + line * along
        p = q - across
        delta = clip3(-limits.tc, limits.tc, (4 * (q[0] - p[0]) + p[-across] - q[across] + 4) >> 3)
        if not limits.keep_p:
            p[0] = clip1(p[0] + delta, 8)
        if not limits.keep_q:
            q[0] = clip1(q[0] - delta, 8)


def luma_columns(first: Plane, limits: EdgeLimits, count: int) -> None:
    """Vertical edges, 8 apart and 8 high."""
    for i in range(2 * count):
        filter_luma_segment(
            first.samples + i // 2 * 8 + i % 2 * 4 * first.stride, 1, first.stride, limits[i // 2]
        )


def luma_rows(first: Plane, limits: EdgeLimits, count: int) -> None:
    """Horizontal edges, 8 long."""
    for i in range(2 * count):
        filter_luma_segment(first.samples + 4 * i, first.stride, 1, limits[i // 2])


def chroma_columns(first: Plane, limits: EdgeLimits, count: int) -> None:
    """Vertical edges, 8 apart and 4 high."""
    for i in range(count):
        filter_chroma_segment(first.samples + 8 * i, 1, first.stride, limits[i])


def chroma_rows(first: Plane, limits: EdgeLimits, count: int) -> None:
    """Horizontal edges, 4 long."""
    for i in range(count):
        filter_chroma_segment(first.samples + 4 * i, first.stride, 1, limits[i])


def install_deblock(kernels: Kernels, simd: bool) -> None:
    kernels.filter_luma[0] = avx2.luma_columns if simd else luma_columns
    kernels.filter_luma[1] = avx2.luma_rows if simd else luma_rows
    kernels.filter_chroma[0] = avx2.chroma_columns if simd else chroma_columns
    kernels.filter_chroma[1] = avx2.chroma_rows if simd else chroma_rows
