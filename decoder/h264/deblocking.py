"""The deblocking filter over a row of macroblocks (8.7).

Sets of edges are 32 bits: four for each edge, one for each quarter of it; vertical edges come first.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import I_PCM, NO_SLICE, Macroblock, is_intra
from cython.cimports.bitskip.decoder.h264.picture_buffer import pad_lines
from cython.cimports.bitskip.decoder.h264.samples import Picture
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.h264.kernels import Motion, Thresholds
from cython.cimports.bitskip.picture.plane import at, clip3

# fmt: off
ALPHA = cython.declare(cython.uchar[52], [0] * 16 + [  # Table 8-16
    4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36,
    40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
])
BETA = cython.declare(cython.uchar[52], [0] * 16 + [
    2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9,
    10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
])
TC0 = [(0, 0, 0)] * 17 + [  # Table 8-17, for strengths 1 to 3
    (0, 0, 1), (0, 0, 1), (0, 0, 1), (0, 0, 1), (0, 1, 1), (0, 1, 1), (1, 1, 1), (1, 1, 1), (1, 1, 1),
    (1, 1, 1), (1, 1, 2), (1, 1, 2), (1, 1, 2), (1, 1, 2), (1, 2, 3), (1, 2, 3), (2, 2, 3), (2, 2, 4),
    (2, 3, 4), (2, 3, 4), (3, 3, 5), (3, 4, 6), (3, 4, 6), (4, 5, 7), (4, 5, 8), (4, 6, 9), (5, 7, 10),
    (6, 8, 11), (6, 8, 13), (7, 10, 14), (8, 11, 16), (9, 12, 18), (10, 13, 20), (11, 15, 23), (13, 17, 25),
]
# fmt: on
BY_INDEX_A = cython.declare(Thresholds[52])
BIT_TO_BYTE = cython.declare(cython.uint[16])


def fill_tables() -> None:
    for index in range(52):
        BY_INDEX_A[index].alpha = ALPHA[index]
        for strength in range(1, 4):
            BY_INDEX_A[index].clipping[strength] = TC0[index][strength - 1]
    for bits in range(16):
        for quarter in range(4):
            BIT_TO_BYTE[bits] |= (bits >> quarter & 1) << 8 * quarter


fill_tables()


def filter_qp(mb: Macroblock, component: int, depth_offset: int) -> int:
    if component:
        return mb.chroma_qp[component - 1] - depth_offset
    return 0 if mb.kind == I_PCM else mb.qp - depth_offset


def set_thresholds(thresholds: list[Thresholds], mb: Macroblock, other: Macroblock, depth: int) -> bool:
    """8.7.2.2, for each component. False if they let no sample be changed."""
    depth_offset = 6 * (depth - 8)
    active = cython.declare(cython.bint, False)
    for component in range(3):
        qp = (filter_qp(mb, component, depth_offset) + filter_qp(other, component, depth_offset) + 1) >> 1
        thresholds[component] = BY_INDEX_A[clip3(0, 51, qp + mb.filter_offset_a)]
        thresholds[component].beta = BETA[clip3(0, 51, qp + mb.filter_offset_b)]
        active |= thresholds[component].alpha != 0
    return active


def motion_of(mb: Macroblock) -> Motion:
    motion = cython.declare(Motion)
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
            | picture.kernels.compare_motion(motion_of(mb), motion_of(left), motion_of(top))
        )
    depth = picture.luma.depth
    if edges & ~0x000F000F and not set_thresholds(inner, mb, mb, depth):
        edges &= 0x000F000F
    luma, chroma = at(picture.luma, 16 * x, 16 * y), at(picture.chroma, 8 * x, 8 * y)
    while edges:
        shift = lowest_bit(edges) & 28
        strengths = BIT_TO_BYTE[edges >> shift & 15] + BIT_TO_BYTE[coded >> shift & 15]
        edges &= ~(cython.cast(cython.uint, 15) << shift)
        kernel = picture.kernels.filter_edge[shift >> 4]
        if shift & 12:
            kernel(luma, chroma, shift >> 2 & 3, 0x03030303 if is_intra(mb) else strengths, inner)
        else:
            other = top if shift else left
            if set_thresholds(outer, mb, other, depth):
                kernel(luma, chroma, 0, 0x04040404 if is_intra(mb) or is_intra(other) else strengths, outer)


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
