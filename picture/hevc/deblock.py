"""8.7.2.5: the edge filters. A kernel takes four segments of four lines: all of luma, or two of Cb and Cr."""

import cython
from cython.cimports.bitskip.picture.hevc.deblock import Line
from cython.cimports.bitskip.picture.hevc.kernels import EdgeLimits, Kernels
from cython.cimports.bitskip.picture.plane import Plane, clip1, clip3, sample, set_sample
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


def read_line(edge: Plane, horizontal: bool, index: int, reach: int) -> Line:
    line = cython.declare(Line)
    for i in range(reach):
        line.p[i] = sample(edge, index, -1 - i) if horizontal else sample(edge, -1 - i, index)
        line.q[i] = sample(edge, index, i) if horizontal else sample(edge, i, index)
    return line


def write_line(edge: Plane, horizontal: bool, index: int, reach: int, line: Line, limits: EdgeLimits) -> None:
    for i in range(reach):
        if not limits.keep_p:
            set_sample(
                edge,
                index if horizontal else -1 - i,
                -1 - i if horizontal else index,
                clip1(line.p[i], edge.depth),
            )
        if not limits.keep_q:
            set_sample(
                edge, index if horizontal else i, i if horizontal else index, clip1(line.q[i], edge.depth)
            )


def curvature(side: cython.p_int) -> int:
    return magnitude(side[0] - 2 * side[1] + side[2])


def is_smooth(line: Line, beta: int, tc: int) -> bool:
    """8.7.2.5.6: whether a line suits the strong filter."""
    return (
        2 * (curvature(line.p) + curvature(line.q)) < beta >> 2
        and magnitude(line.p[3] - line.p[0]) + magnitude(line.q[3] - line.q[0]) < beta >> 3
        and magnitude(line.p[0] - line.q[0]) < (5 * tc + 1) >> 1
    )


def filter_strongly(side: cython.p_int, near: int, far: int, tc: int) -> None:
    """8.7.2.5.7, for one side. `near` and `far` are the first two samples of the other, unfiltered."""
    s0, s1, s2, s3 = side[0], side[1], side[2], side[3]
    side[0] = clip3(s0 - 2 * tc, s0 + 2 * tc, (s2 + 2 * (s1 + s0 + near) + far + 4) >> 3)
    side[1] = clip3(s1 - 2 * tc, s1 + 2 * tc, (s2 + s1 + s0 + near + 2) >> 2)
    side[2] = clip3(s2 - 2 * tc, s2 + 2 * tc, (2 * s3 + 3 * s2 + s1 + s0 + near + 4) >> 3)


def filter_weakly(side: cython.p_int, delta: int, tc: int, two_samples: bool) -> None:
    if two_samples:
        side[1] += clip3(-(tc >> 1), tc >> 1, (((side[2] + side[0] + 1) >> 1) - side[1] + delta) >> 1)
    side[0] += delta


def filter_luma_segment(edge: Plane, horizontal: bool, first: int, limits: EdgeLimits) -> None:
    """8.7.2.5.3: four lines, of which the first and the last decide."""
    if limits.tc == 0:
        return
    beta, tc = limits.beta << (edge.depth - 8), limits.tc << (edge.depth - 8)
    lines = cython.declare(Line[4])
    for i in range(4):
        lines[i] = read_line(edge, horizontal, first + i, 4)
    p_activity = curvature(lines[0].p) + curvature(lines[3].p)
    q_activity = curvature(lines[0].q) + curvature(lines[3].q)
    if p_activity + q_activity >= beta:
        return
    strong = bool(is_smooth(lines, beta, tc) and is_smooth(lines + 3, beta, tc))
    side_limit = (beta + (beta >> 1)) >> 3
    for i in range(4):
        line = lines + i
        p0, p1, q0, q1 = line.p[0], line.p[1], line.q[0], line.q[1]
        delta = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4
        if strong:
            filter_strongly(line.p, q0, q1, tc)
            filter_strongly(line.q, p0, p1, tc)
        elif magnitude(delta) < 10 * tc:
            filter_weakly(line.p, clip3(-tc, tc, delta), tc, p_activity < side_limit)
            filter_weakly(line.q, -clip3(-tc, tc, delta), tc, q_activity < side_limit)
        write_line(edge, horizontal, first + i, 3, line, limits)


def filter_chroma_segment(edge: Plane, horizontal: bool, first: int, limits: EdgeLimits) -> None:
    """8.7.2.5.8: four lines."""
    if limits.tc == 0:
        return
    tc = limits.tc << (edge.depth - 8)
    for index in range(first, first + 4):
        line = read_line(edge, horizontal, index, 2)
        delta = clip3(-tc, tc, (4 * (line.q[0] - line.p[0]) + line.p[1] - line.q[1] + 4) >> 3)
        line.p[0] += delta
        line.q[0] -= delta
        write_line(edge, horizontal, index, 1, cython.address(line), limits)


def luma_columns(edge: Plane, limits: EdgeLimits) -> None:
    for i in range(4):
        filter_luma_segment(edge, False, 4 * i, limits[i])


def luma_rows(edge: Plane, limits: EdgeLimits) -> None:
    for i in range(4):
        filter_luma_segment(edge, True, 4 * i, limits[i])


def chroma_columns(cb: Plane, cr: Plane, limits: EdgeLimits) -> None:
    for i in range(4):
        filter_chroma_segment(cb if i < 2 else cr, False, 4 * (i & 1), limits[i])


def chroma_rows(cb: Plane, cr: Plane, limits: EdgeLimits) -> None:
    for i in range(4):
        filter_chroma_segment(cb if i < 2 else cr, True, 4 * (i & 1), limits[i])


def install_deblock(kernels: Kernels) -> None:
    kernels.filter_luma[0] = luma_columns
    kernels.filter_luma[1] = luma_rows
    kernels.filter_chroma[0] = chroma_columns
    kernels.filter_chroma[1] = chroma_rows
