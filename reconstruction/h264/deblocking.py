# distutils: extra_compile_args = -finline-limit=1500
"""The deblocking filter over a row of macroblocks (8.7).

Sets of edges are 32 bits: four for each edge, one for each quarter of it; vertical edges come first.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import NO_SLICE, Macroblock, filter_qp
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422, EdgeThresholds, MotionField, Thresholds
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.h264.thresholds import thresholds_by_qp
from cython.cimports.bitskip.picture.plane import Plane, at
from cython.cimports.bitskip.reconstruction.h264.formats.edge_filter import (
    filter_by_component,
    has_fused_kernel,
)
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import pad_lines
from cython.cimports.bitskip.reconstruction.h264.samples import Picture, chroma_at, prefetch_ahead, record_at

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.h264.deblocking import (
        ALL_EDGES,
        LEFT_EDGE,
        TOP_EDGE,
        Edges,
        is_strong,
    )

BIT_TO_BYTE = cython.declare(
    cython.uint[16], [sum((bits >> i & 1) << 8 * i for i in range(4)) for bits in range(16)]
)


def set_thresholds(thresholds: EdgeThresholds, picture: Picture, mb: Macroblock, other: Macroblock) -> bool:
    """8.7.2.2, for each component. False if they let no sample be changed."""
    depth = picture.luma.depth
    by_qp = thresholds_by_qp(mb.filter_offset_a, mb.filter_offset_b, depth)
    thresholds[0] = by_qp[(filter_qp(mb, depth) + filter_qp(other, depth) + 1) >> 1]
    by_qp += qp_bd_offset(depth) - qp_bd_offset(picture.chroma.depth)
    for i in range(2):
        thresholds[1 + i] = by_qp[(mb.chroma_qp[i] + other.chroma_qp[i] + 1) >> 1]
    return thresholds[0].alpha | thresholds[1].alpha | thresholds[2].alpha


def motion_of(mb: Macroblock) -> MotionField:
    motion = cython.declare(MotionField)
    motion.pictures = mb.ref_pictures[0]
    motion.vectors = cython.address(mb.vectors[0][0].x)
    return motion


def transposed(blocks: int) -> int:
    """Turns sixteen bits in raster order into column order."""
    swapped = (blocks ^ blocks >> 3) & 0x0A0A
    blocks ^= swapped | swapped << 3
    swapped = (blocks ^ blocks >> 6) & 0x00CC
    return blocks ^ (swapped | swapped << 6)


def coded_edges(mb: Macroblock, left: Macroblock, top: Macroblock) -> int:
    """The edges that have a block with levels on either side."""
    own = cython.declare(cython.uint, mb.coded_blocks & 0xFFFF)
    beside = own | (own << 1 & 0xEEEE) | (left.coded_blocks >> 3 & 0x1111)
    above = own | own << 4 | (top.coded_blocks >> 12 & 15)
    return transposed(beside) | above << 16


def filtered_neighbour(mb: Macroblock, other: Macroblock) -> Macroblock:
    """The other macroblock if the edge between them is filtered, else the first."""
    if other.slice == mb.slice or (mb.filter_idc != 2 and other.slice != NO_SLICE):
        return other
    return mb


def find_edges(picture: Picture, mb: Macroblock, left: Macroblock, top: Macroblock) -> Edges:
    """8.7.2.1: where bS is not 0. A neighbour that is `mb` itself has no edge."""
    edges = cython.declare(Edges)
    edges.filtered, edges.coded = ALL_EDGES, 0
    if mb.transform_8x8:  # the chroma of 4:2:2 still has four rows of blocks
        edges.filtered = ~0xF0F0 if picture.chroma_format == CHROMA_422 else 0x0F0F0F0F
    edges.filtered &= ~((LEFT_EDGE if left == mb else 0) | (TOP_EDGE if top == mb else 0))
    if not is_strong(mb):
        edges.coded = coded_edges(mb, left, top)
        beside_strong = (LEFT_EDGE if is_strong(left) else 0) | (TOP_EDGE if is_strong(top) else 0)
        y_limit = 2 if mb.is_field else 4
        moved = picture.kernels.compare_motion(motion_of(mb), motion_of(left), motion_of(top), y_limit)
        edges.filtered &= edges.coded | beside_strong | moved
    return edges


def filter_edges(
    picture: Picture,
    luma: Plane,
    chroma: Plane,
    mb: Macroblock,
    left: Macroblock,
    top: Macroblock,
    edges: Edges,
) -> None:
    outer, inner = cython.declare(Thresholds[3]), cython.declare(Thresholds[3])
    remaining = edges.filtered
    if remaining & ~(LEFT_EDGE | TOP_EDGE) and not set_thresholds(inner, picture, mb, mb):
        remaining &= LEFT_EDGE | TOP_EDGE
    is_fused = bool(has_fused_kernel(picture) and not (mb.is_lossless | left.is_lossless | top.is_lossless))
    while remaining:
        shift = lowest_bit(remaining) & 28
        direction, edge = shift >> 4, shift >> 2 & 3
        bS = BIT_TO_BYTE[remaining >> shift & 15] + BIT_TO_BYTE[edges.coded >> shift & 15]
        remaining &= ~(cython.cast(cython.uint, 15) << shift)
        other, thresholds = mb, cython.address(inner[0])
        if edge:
            bS = 0x03030303 if is_strong(mb) else bS
        else:
            other, thresholds = top if direction else left, cython.address(outer[0])
            if not set_thresholds(outer, picture, mb, other):
                continue
            if is_strong(mb) or is_strong(other):
                bS = 0x03030303 if direction and (mb.is_field | other.is_field) else 0x04040404
        if is_fused:
            picture.kernels.filter_edge[direction](luma, chroma, edge, bS, thresholds)
        else:
            filter_by_component(picture, luma, chroma, direction, edge, bS, thresholds, mb, other)


def deblock_row(picture: Picture, y: int) -> None:
    """Rows go in order, each once the row below it, whose intra prediction reads it, is reconstructed."""
    for x in range(picture.width_in_mbs):
        mb = record_at(picture, x, y)
        if mb.filter_idc == 1 or mb.slice == NO_SLICE:
            continue
        left = filtered_neighbour(mb, mb - 1) if x else mb
        top = filtered_neighbour(mb, mb - picture.record_stride) if y else mb
        edges = find_edges(picture, mb, left, top)
        prefetch_ahead(picture, 16 * x, 16 * y, x)
        if edges.filtered:
            luma, chroma = at(picture.luma, 16 * x, 16 * y), chroma_at(picture, 16 * x, 16 * y)
            filter_edges(picture, luma, chroma, mb, left, top, edges)


def finish_row(picture: Picture, y: int) -> int:
    """Deblocks and pads a row. Returns how many luma lines are final: the next row still changes a few."""
    deblock_row(picture, y)
    end = 16 * y + (16 if y + 1 == picture.height_in_mbs else 12)
    pad_lines(picture, max(16 * y - 4, 0), end)
    return end
