"""7.3.5.1, 7.3.5.2: writes or counts the partitions, references and vectors of an inter macroblock."""

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import MvdSizes, keep_mvd, mvd_sums
from cython.cimports.bitskip.bitstream.h264.cabac.element_writer import put_mvd, put_ref_idx, put_sub_type
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    Macroblock,
    part_count,
    part_start,
    piece_count,
    quadrant_of,
    shape_height,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import lists_of, sub_macroblock_type
from cython.cimports.bitskip.bitstream.h264.motion import predicted_vector
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter
from cython.cimports.bitskip.bitstream.writer import write_bits, write_se, write_ue
from cython.cimports.libc.string import memset


def implies_first_reference(slice: SliceParameters, mb: Macroblock) -> bool:
    """Whether P_8x8ref0, which leaves out the four ref_idx, can stand for this macroblock."""
    if mb.shape != SHAPE_8X8 or slice.list_count != 1 or slice.list_sizes[0] == 1 or slice.cabac:
        return False
    return not (mb.ref_idx[0][0] | mb.ref_idx[0][1] | mb.ref_idx[0][2] | mb.ref_idx[0][3])


def write_inter_prediction(writer: SliceWriter, mb: Macroblock, around: Neighbours) -> None:
    slice, parts = writer.slice, part_count(mb.shape)
    if slice.cabac:
        memset(writer.mvds.own, 0, cython.sizeof(MvdSizes))
    if mb.shape == SHAPE_8X8:
        for quadrant in range(4):
            if slice.cabac:
                put_sub_type(writer, sub_macroblock_type(slice, mb, quadrant))
            else:
                write_ue(cython.address(writer.bits), sub_macroblock_type(slice, mb, quadrant))
    for list in range(slice.list_count):
        if slice.list_sizes[list] > 1 and not implies_first_reference(slice, mb):
            for part in range(parts):
                quadrant = quadrant_of(part_start(mb.shape, part))
                if lists_of(mb, quadrant) >> list & 1:
                    write_ref_idx(writer, mb, around, list, quadrant)
    for list in range(slice.list_count):
        for part in range(parts):
            first = part_start(mb.shape, part)
            if lists_of(mb, quadrant_of(first)) >> list & 1:
                shape = mb.sub_shapes[part] if mb.shape == SHAPE_8X8 else mb.shape
                for piece in range(piece_count(shape)):
                    write_mvd(writer, mb, around, list, first + part_start(shape, piece), shape)


def write_ref_idx(writer: SliceWriter, mb: Macroblock, around: Neighbours, list: int, quadrant: int) -> None:
    if writer.slice.cabac:
        put_ref_idx(writer, mb, around, list, quadrant)
    elif writer.slice.list_sizes[list] == 2:  # te(v): one bit, inverted
        write_bits(cython.address(writer.bits), 1, mb.ref_idx[list][quadrant] == 0)
    else:
        write_ue(cython.address(writer.bits), mb.ref_idx[list][quadrant])


def write_mvd(
    writer: SliceWriter, mb: Macroblock, around: Neighbours, list: int, block: int, shape: int
) -> None:
    width, height, vector = shape_width(shape), shape_height(shape), mb.vectors[list][block]
    mvp = predicted_vector(mb, around, list, block, width, height, mb.ref_idx[list][quadrant_of(block)])
    mvd = vector_of(vector.x - mvp.x, vector.y - mvp.y)
    if writer.slice.cabac:
        sums = mvd_sums(cython.address(writer.mvds), list, block)
        put_mvd(writer, 0, sums, mvd.x)
        put_mvd(writer, 1, sums, mvd.y)
        keep_mvd(writer.mvds.own, list, block, width, height, mvd)
    else:
        write_se(cython.address(writer.bits), mvd.x)
        write_se(cython.address(writer.bits), mvd.y)
