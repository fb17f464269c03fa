"""7.3.5.3: in 4:4:4, Cb and Cr are read just as luma is, each into a record of its own."""

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import coded_around, coded_flags
from cython.cimports.bitskip.bitstream.h264.cabac.residual_reader import read_cabac_residual
from cython.cimports.bitskip.bitstream.h264.cavlc.residual_reader import read_cavlc_residual
from cython.cimports.bitskip.bitstream.h264.macroblock import I_PCM, Macroblock
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, catch_up, left_of_row
from cython.cimports.bitskip.bitstream.h264.pcm_reader import read_pcm
from cython.cimports.bitskip.bitstream.h264.tables import ABSENT


def read_plane(parser: SliceParser, plane: int) -> None:
    """With the parser's record and neighbours those of the plane."""
    if parser.mb.kind == I_PCM:
        read_pcm(parser, plane)
    elif parser.slice.cabac:
        read_plane_with_cabac(parser, plane)
        catch_up(parser)
    else:
        read_cavlc_residual(parser)


def read_plane_with_cabac(parser: SliceParser, plane: int) -> None:
    coded = coded_around(parser.mb, cython.address(parser.around))
    if parser.mb.transform_8x8:
        upper = flags_for_8x8(parser, left_of_row(parser, 0), coded.left)
        lower = flags_for_8x8(parser, left_of_row(parser, 2), coded.left)
        coded.left = upper & 0x00FF | lower & 0xFF00
        coded.top = flags_for_8x8(parser, parser.around.top, coded.top)
    read_cabac_residual(parser, parser.states[plane], coded)


def flags_for_8x8(parser: SliceParser, other: Macroblock, flags: int) -> int:
    """9.3.3.1.1.9: to an 8x8 block's coded_block_flag, those of 4x4 blocks mean nothing."""
    if other.transform_8x8 or other == cython.address(ABSENT):
        return flags
    if parser.is_old_x264:
        return coded_flags(parser.mb, other, False)
    return flags if other.kind == I_PCM else 0
