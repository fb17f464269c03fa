"""The deblocking filter's work on one edge, and the part of its strength that motion decides (8.7.2)."""

import cython
from cython.cimports.bitskip.picture.h264.kernels import EdgeThresholds, Kernels, MotionField, Thresholds
from cython.cimports.bitskip.picture.plane import (
    Plane,
    at,
    clip1,
    clip3,
    cr_of,
    sample,
    sample_shift,
    set_sample,
)
from cython.cimports.libc.stdlib import abs


def picture_at(motion: MotionField, block: int, side: int) -> int:
    return motion.pictures[4 * side + (block >> 2 & 2 | block >> 1 & 1)]


def moves_alike(
    p: MotionField, p_block: int, p_side: int, q: MotionField, q_block: int, q_side: int, y_limit: int
) -> bool:
    """Whether a prediction of one block and one of another, each from the list `side`, are a pair."""
    p_vector, q_vector = p.vectors + 32 * p_side + 2 * p_block, q.vectors + 32 * q_side + 2 * q_block
    is_near = bool(abs(p_vector[0] - q_vector[0]) < 4 and abs(p_vector[1] - q_vector[1]) < y_limit)
    return is_near and picture_at(p, p_block, p_side) == picture_at(q, q_block, q_side)


def motion_differs(p: MotionField, p_block: int, q: MotionField, q_block: int, y_limit: int) -> bool:
    """8.7.2.1: true unless the two blocks' predictions can be paired off, in either order."""
    for side in range(2):
        if moves_alike(p, p_block, 0, q, q_block, side, y_limit) and moves_alike(
            p, p_block, 1, q, q_block, 1 - side, y_limit
        ):
            return False
    return True


def compare_motion(own: MotionField, left: MotionField, top: MotionField, y_limit: int) -> int:
    vertical = horizontal = 0
    for y in range(4):
        for x in range(4):
            block = 4 * y + x
            if motion_differs(own if x else left, 4 * y + ((x - 1) & 3), own, block, y_limit):
                vertical |= 1 << (4 * x + y)
            if motion_differs(own if y else top, (block - 4) & 15, own, block, y_limit):
                horizontal |= 1 << block
    return vertical | horizontal << 16


def filter_side_strongly(line: Plane, first: int, step: int, q0: int, q1: int, smooth: bool) -> None:
    """8.7.2.4. The names are those of the p side; the q side mirrors it."""
    p0, p1 = sample(line, 0, first), sample(line, 0, first + step)
    if smooth:
        p2, p3 = sample(line, 0, first + 2 * step), sample(line, 0, first + 3 * step)
        set_sample(line, 0, first, (p2 + 2 * (p1 + p0 + q0) + q1 + 4) >> 3)
        set_sample(line, 0, first + step, (p2 + p1 + p0 + q0 + 2) >> 2)
        set_sample(line, 0, first + 2 * step, (2 * p3 + 3 * p2 + p1 + p0 + q0 + 4) >> 3)
    else:
        set_sample(line, 0, first, (2 * p1 + p0 + q1 + 2) >> 2)


def filter_line(line: Plane, strength: int, thresholds: Thresholds, is_luma: bool) -> None:
    """8.7.2.2 and 8.7.2.3. The line runs down a column, with q0 in row 0."""
    extra_bits = line.depth - 8
    alpha, beta = thresholds.alpha << extra_bits, thresholds.beta << extra_bits
    p1, p0, q0, q1 = sample(line, 0, -2), sample(line, 0, -1), sample(line, 0, 0), sample(line, 0, 1)
    if abs(p0 - q0) >= alpha or abs(p1 - p0) >= beta or abs(q1 - q0) >= beta:
        return
    p2, q2 = sample(line, 0, -3), sample(line, 0, 2)
    p_smooth, q_smooth = bool(is_luma and abs(p2 - p0) < beta), bool(is_luma and abs(q2 - q0) < beta)
    if strength == 4:
        small_step = bool(abs(p0 - q0) < (alpha >> 2) + 2)
        filter_side_strongly(line, -1, -1, q0, q1, p_smooth and small_step)
        filter_side_strongly(line, 0, 1, p0, p1, q_smooth and small_step)
        return
    tc0 = thresholds.clipping[strength] << extra_bits
    tc = tc0 + (p_smooth + q_smooth if is_luma else 1)
    delta = clip3(-tc, tc, (4 * (q0 - p0) + (p1 - q1) + 4) >> 3)
    set_sample(line, 0, -1, clip1(p0 + delta, line.depth))
    set_sample(line, 0, 0, clip1(q0 - delta, line.depth))
    middle = (p0 + q0 + 1) >> 1
    if p_smooth:
        set_sample(line, 0, -2, p1 + clip3(-tc0, tc0, (p2 + middle - 2 * p1) >> 1))
    if q_smooth:
        set_sample(line, 0, 1, q1 + clip3(-tc0, tc0, (q2 + middle - 2 * q1) >> 1))


def line_across(plane: Plane, edge: int, along: int, vertical: bool) -> Plane:
    """The samples across an edge, seen as a column."""
    if not vertical:
        return at(plane, along, edge)
    line = at(plane, edge, along)
    line.stride = 1 << sample_shift(plane.depth)
    return line


def filter_edge(
    luma: Plane, chroma: Plane, edge: int, bS: int, thresholds: EdgeThresholds, vertical: bool
) -> None:
    for i in range(16):
        strength = bS >> 8 * (i >> 2) & 255
        if strength:
            filter_line(line_across(luma, 4 * edge, i, vertical), strength, thresholds, True)
        if strength and not edge & 1:
            line = line_across(cr_of(chroma) if i & 1 else chroma, 2 * edge, i >> 1, vertical)
            filter_line(line, strength, cython.address(thresholds[1 + (i & 1)]), False)


def filter_vertical_edge(luma: Plane, chroma: Plane, edge: int, bS: int, thresholds: EdgeThresholds) -> None:
    filter_edge(luma, chroma, edge, bS, thresholds, True)


def filter_horizontal_edge(
    luma: Plane, chroma: Plane, edge: int, bS: int, thresholds: EdgeThresholds
) -> None:
    filter_edge(luma, chroma, edge, bS, thresholds, False)


def install_edge_filter(kernels: Kernels) -> None:
    kernels.compare_motion = compare_motion
    kernels.filter_edge[0] = filter_vertical_edge
    kernels.filter_edge[1] = filter_horizontal_edge
