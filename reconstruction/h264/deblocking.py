"""The deblocking filter over a row of macroblocks (8.7).

Sets of edges are 32 bits: four for each edge, one for each quarter of it; vertical edges come first.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import NO_SLICE, Macroblock, filter_qp, is_intra
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.h264.kernels import EdgeThresholds, MotionField, Thresholds
from cython.cimports.bitskip.picture.h264.thresholds import thresholds_by_qp
from cython.cimports.bitskip.picture.plane import at
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import pad_lines
from cython.cimports.bitskip.reconstruction.h264.samples import Picture, prefetch_ahead

BIT_TO_BYTE = cython.declare(
    cython.uint[16], [sum((bits >> i & 1) << 8 * i for i in range(4)) for bits in range(16)]
)


def set_thresholds(thresholds: EdgeThresholds, mb: Macroblock, other: Macroblock, depth: int) -> bool:
    """8.7.2.2, for each component. False if they let no sample be changed."""
    by_qp = thresholds_by_qp(mb.filter_offset_a, mb.filter_offset_b, depth)
    thresholds[0] = by_qp[(filter_qp(mb, depth) + filter_qp(other, depth) + 1) >> 1]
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


def deblock_macroblock(picture: Picture, mb: Macroblock, x: int, y: int) -> None:
    """8.7.2.1 for the strengths, then each edge in turn."""
    outer, inner = cython.declare(Thresholds[3]), cython.declare(Thresholds[3])
    left = filtered_neighbour(mb, mb - 1) if x else mb
    top = filtered_neighbour(mb, mb - picture.width_in_mbs) if y else mb
    edges = cython.declare(cython.uint, 0x0F0F0F0F if mb.transform_8x8 else ~0)
    edges &= ~((0xF if left == mb else 0) | (0xF0000 if top == mb else 0))
    coded = cython.declare(cython.uint, 0)
    if not is_intra(mb):
        coded = coded_edges(mb, left, top)
        beside_intra = (0xF if is_intra(left) else 0) | (0xF0000 if is_intra(top) else 0)
        edges &= (
            coded
            | beside_intra
            | picture.kernels.compare_motion(motion_of(mb), motion_of(left), motion_of(top), 4)
        )
    depth = picture.luma.depth
    if edges & ~0x000F000F and not set_thresholds(inner, mb, mb, depth):
        edges &= 0x000F000F
    luma, chroma = at(picture.luma, 16 * x, 16 * y), at(picture.chroma, 8 * x, 8 * y)
    prefetch_ahead(picture, 16 * x, 16 * y, x)
    while edges:
        shift = lowest_bit(edges) & 28
        bS = BIT_TO_BYTE[edges >> shift & 15] + BIT_TO_BYTE[coded >> shift & 15]
        edges &= ~(cython.cast(cython.uint, 15) << shift)
        kernel = picture.kernels.filter_edge[shift >> 4]
        if shift & 12:
            kernel(luma, chroma, shift >> 2 & 3, 0x03030303 if is_intra(mb) else bS, inner)
        else:
            other = top if shift else left
            if set_thresholds(outer, mb, other, depth):
                kernel(luma, chroma, 0, 0x04040404 if is_intra(mb) or is_intra(other) else bS, outer)


def deblock_row(picture: Picture, y: int) -> None:
    """Rows go in order, each once the row below it, whose intra prediction reads it, is reconstructed."""
    for x in range(picture.width_in_mbs):
        mb = picture.macroblocks + y * picture.width_in_mbs + x
        if mb.filter_idc != 1 and mb.slice != NO_SLICE:
            deblock_macroblock(picture, mb, x, y)


def finish_row(picture: Picture, y: int) -> int:
    """Deblocks and pads a row. Returns how many luma lines are final: the next row still changes a few."""
    deblock_row(picture, y)
    end = 16 * y + (16 if y + 1 == picture.height_in_mbs else 12)
    pad_lines(picture, max(16 * y - 4, 0), end)
    return end
