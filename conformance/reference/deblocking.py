"""8.7: smoothing the edges between blocks, where the step across them is small enough to be an artefact.

A line across an edge is p3 p2 p1 p0 | q0 q1 q2 q3. In an intra picture the filter's strength is 4 between
macroblocks and 3 inside them.
"""

from dataclasses import dataclass

from bitskip.conformance.reference.picture import CB, CR, Block, Macroblock, Picture, Y
from bitskip.conformance.reference.transform import chroma_qp

# Table 8-16, and the column of Table 8-17 for strength 3.
# fmt: off
ALPHA = [0] * 16 + [
    4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36,
    40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
]
BETA = [0] * 16 + [
    2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9,
    10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
]
TC0 = [0] * 16 + [
    0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3,
    4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 23, 25,
]
# fmt: on


@dataclass(frozen=True)
class Edge:
    is_luma: bool
    is_between_macroblocks: bool
    alpha: int  # a step across the edge this large is part of the picture
    beta: int  # and so is one this large on either side
    tc0: int  # about the most that the normal filter may move a sample


def clip(value: int, low: int, high: int) -> int:
    return min(max(value, low), high)


def deblock(picture: Picture) -> None:
    """Macroblocks in raster order. In each, vertical edges from the left, then horizontal from the top."""
    for y in range(0, picture.sequence.height, 16):
        for x in range(0, picture.sequence.width, 16):
            current = picture.macroblocks[x, y]
            left, above = picture.macroblocks.get((x - 16, y)), picture.macroblocks.get((x, y - 16))
            if current.slice.filters_edges:
                for plane, step in ((Y, 1), (CB, 2), (CR, 2)):
                    samples = picture.planes[plane]
                    filter_vertical_edges(samples, plane, x // step, y // step, current, left)
                    filter_vertical_edges(samples.T, plane, y // step, x // step, current, above)


def filter_vertical_edges(
    samples: Block, plane: int, x: int, y: int, current: Macroblock, left: Macroblock | None
) -> None:
    size = 16 if plane == Y else 8
    for column in range(x, x + size, current.transform_size if plane == Y else 4):
        other = left if column == x else current
        if other and (other.slice is current.slice or current.slice.filters_slice_edges):
            edge = describe_edge(plane, other, current)
            for line in samples[y : y + size, column - 4 : column + 4]:
                p, q = filter_line(line[3::-1].tolist(), line[4:].tolist(), edge)
                line[:] = p[::-1] + q


def describe_edge(plane: int, p: Macroblock, q: Macroblock) -> Edge:
    """8.7.2.2: the limits follow the mean QP of the two sides."""
    qps = [p.qp, q.qp]
    if plane != Y:
        qps = [chroma_qp(qp, q.slice.chroma_qp_offsets[plane - CB]) for qp in qps]
    mean_qp = (sum(qps) + 1) >> 1
    index_a = clip(mean_qp + q.slice.alpha_offset, 0, 51)
    index_b = clip(mean_qp + q.slice.beta_offset, 0, 51)
    return Edge(plane == Y, p is not q, ALPHA[index_a], BETA[index_b], TC0[index_a])


def filter_line(p: list[int], q: list[int], edge: Edge) -> tuple[list[int], list[int]]:
    if abs(p[0] - q[0]) >= edge.alpha or abs(p[1] - p[0]) >= edge.beta or abs(q[1] - q[0]) >= edge.beta:
        return p, q
    if edge.is_between_macroblocks:
        return strong_side(p, q, edge), strong_side(q, p, edge)
    limit = edge.tc0 + (is_smooth(p, edge) + is_smooth(q, edge) if edge.is_luma else 1)
    delta = clip((4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> 3, -limit, limit)
    return normal_side(p, q, delta, edge), normal_side(q, p, -delta, edge)


def is_smooth(p: list[int], edge: Edge) -> bool:
    """Whether the filter may reach further than one sample into this side."""
    return edge.is_luma and abs(p[2] - p[0]) < edge.beta


def normal_side(p: list[int], q: list[int], delta: int, edge: Edge) -> list[int]:
    """8.7.2.3: the new p. The new q is its mirror image."""
    p0, p1, p2, p3 = p
    if is_smooth(p, edge):
        p1 += clip((p2 + ((p0 + q[0] + 1) >> 1) - 2 * p1) >> 1, -edge.tc0, edge.tc0)
    return [clip(p0 + delta, 0, 255), p1, p2, p3]


def strong_side(p: list[int], q: list[int], edge: Edge) -> list[int]:
    """8.7.2.4: the new p. The new q is its mirror image."""
    (p0, p1, p2, p3), (q0, q1, _, _) = p, q
    if is_smooth(p, edge) and abs(p0 - q0) < (edge.alpha >> 2) + 2:
        return [
            (p2 + 2 * p1 + 2 * p0 + 2 * q0 + q1 + 4) >> 3,
            (p2 + p1 + p0 + q0 + 2) >> 2,
            (2 * p3 + 3 * p2 + p1 + p0 + q0 + 4) >> 3,
            p3,
        ]
    return [(2 * p1 + p0 + q1 + 2) >> 2, p1, p2, p3]
