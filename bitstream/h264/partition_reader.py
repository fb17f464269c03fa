"""7.3.2.9: with data partitioning, intra macroblocks have their levels in partition B, and others in C."""

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.residual_reader import read_cavlc_residual
from cython.cimports.bitskip.bitstream.h264.macroblock import I_PCM, Macroblock, is_intra
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, left_of_row, reject
from cython.cimports.bitskip.bitstream.h264.pcm_reader import read_pcm
from cython.cimports.bitskip.bitstream.h264.residual_blocks import chroma_index
from cython.cimports.bitskip.bitstream.reader import has_failed
from cython.cimports.libc.string import memset


def read_from_partition(parser: SliceParser) -> None:
    mb = parser.mb
    which = 0 if is_intra(mb) else 1
    partition = parser.partitions + which
    if partition.data == cython.NULL:
        if is_intra(mb):
            reject(parser, b"data partition B is missing", cython.NULL)
        else:
            reject(parser, b"data partition C is missing", cython.NULL)
    if has_failed(cython.address(parser.reader)):
        return
    first = parser.reader
    parser.reader = partition[0]
    if parser.reader.trace != cython.NULL:
        parser.reader.trace.macroblock = parser.place
    if mb.kind == I_PCM:
        read_pcm(parser, 0)
    elif is_intra(mb) and parser.constrained_intra:
        read_without_inter_counts(parser)
    else:
        read_cavlc_residual(parser)
    partition[0] = parser.reader
    parser.reader = first
    if has_failed(partition):
        parser.reader.fault, parser.faulty_partition = partition.fault, 1 + which


def read_without_inter_counts(parser: SliceParser) -> None:
    """9.2.1: so that partition B can be read without C, inter neighbours count as having no levels."""
    around = parser.around
    left, top = cython.declare(Macroblock, around.left[0]), cython.declare(Macroblock, around.top[0])
    if not is_intra(around.top):
        memset(top.total_coeff, 0, cython.sizeof(top.total_coeff))
    for row in range(4):
        if not is_intra(left_of_row(parser, row)):
            left.total_coeff[4 * row + 3] = 0
            for plane in range(2):
                left.total_coeff[chroma_index(plane, 1, row >> 1)] = 0
    parser.around.left, parser.around.top = cython.address(left), cython.address(top)
    read_cavlc_residual(parser)
    parser.around = around
