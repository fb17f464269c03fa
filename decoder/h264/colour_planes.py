"""4:4:4: Cb and Cr are decoded as luma is. Each has its own records, which differ in levels and QP alone."""

import cython
from cython.cimports.bitskip.bitstream.h264.interlace.pair_neighbours import Pair, find_pairs, load_neighbours
from cython.cimports.bitskip.bitstream.h264.macroblock import Macroblock, is_intra
from cython.cimports.bitskip.bitstream.h264.neighbours import find_neighbours
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.bitstream.h264.plane_reader import read_plane
from cython.cimports.bitskip.reconstruction.h264.formats.prefetch import prefetch_tall_chroma
from cython.cimports.bitskip.reconstruction.h264.samples import Picture
from cython.cimports.libc.string import memset


def read_colour_plane(
    parser: SliceParser, picture: Picture, luma: Macroblock, plane: int, x: int, y: int
) -> bool:
    """Leaves the plane's record in the parser. False if there is nothing to add to inter prediction."""
    offset = plane * picture.record_stride * picture.height_in_mbs
    mb = parser.mb = luma + offset
    mb[0] = luma[0]
    if plane == 1:
        prefetch_tall_chroma(picture, 16 * x, 16 * y << (parser.pair != cython.NULL), x)
    mb.qp = luma.chroma_qp[plane - 1]
    if not (mb.coded_block_pattern or is_intra(mb)):
        return False
    mb.coded_blocks = 0
    memset(mb.total_coeff, 0, cython.sizeof(mb.total_coeff))
    around, luma_pair = cython.address(parser.around), parser.pair
    available = around.intra_available
    pair = cython.declare(Pair)
    if luma_pair == cython.NULL:
        find_neighbours(around, mb, x, y, picture.record_stride, False)
    else:
        pair.stride, pair.constrained, pair.chroma_shift_y = luma_pair.stride, False, 0
        parser.pair = cython.address(pair)
        find_pairs(parser.pair, luma_pair.top + offset, x, y)
        load_neighbours(around, parser.pair, luma_pair.is_bottom)
    read_plane(parser, plane)
    parser.pair, around.intra_available = luma_pair, available
    return True
