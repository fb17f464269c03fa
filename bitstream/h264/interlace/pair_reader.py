"""7.3.4: reads the macroblocks of an MBAFF pair, whose one mb_field_decoding_flag both of them need."""

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import FIELD_FLAG
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import read_bin
from cython.cimports.bitskip.bitstream.h264.interlace.pair_neighbours import find_nearest, load_neighbours
from cython.cimports.bitskip.bitstream.h264.macroblock import B_SKIP, P_SKIP
from cython.cimports.bitskip.bitstream.h264.macroblock_reader import read_after_skip, read_skipped
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, traced
from cython.cimports.bitskip.bitstream.reader import read_flag
from cython.cimports.bitskip.picture.h264.availability import LEFT


def start_pair(parser: SliceParser) -> None:
    """After `find_pairs`: reads as far as it takes to know whether the pair is of fields."""
    pair = parser.pair
    top, inferred_from = pair.top, pair.pairs.left if pair.pairs.available & LEFT else pair.pairs.top
    top.is_field = inferred_from.is_field  # 7.4.4
    pair.is_skipped[0], pair.is_skipped[1] = is_skipped(parser, False), False
    if pair.is_skipped[0]:
        top.kind = P_SKIP if parser.slice.list_count == 1 else B_SKIP
        pair.is_skipped[1] = is_skipped(parser, True)
    if not pair.is_skipped[1]:
        top.is_field = read_field_flag(parser)
    top[pair.stride].is_field = top.is_field


def is_skipped(parser: SliceParser, is_bottom: int) -> bool:
    if not parser.slice.list_count:
        return False
    find_nearest(cython.address(parser.around), parser.pair, is_bottom)
    return read_skipped(parser)


def read_field_flag(parser: SliceParser) -> bool:
    if not parser.slice.cabac:
        return read_flag(cython.address(parser.reader), b"mb_field_decoding_flag")
    pairs = cython.address(parser.pair.pairs)
    context = cython.declare(cython.int, FIELD_FLAG + pairs.left.is_field + pairs.top.is_field)
    return traced(parser, b"mb_field_decoding_flag", read_bin(parser, context))


def read_paired_macroblock(parser: SliceParser, is_bottom: int) -> None:
    pair = parser.pair
    load_neighbours(cython.address(parser.around), pair, is_bottom)
    if is_bottom and parser.slice.list_count and not pair.is_skipped[0]:
        pair.is_skipped[1] = read_skipped(parser)
    read_after_skip(parser, pair.is_skipped[is_bottom])
    parser.around.intra_available = pair.samples_available
