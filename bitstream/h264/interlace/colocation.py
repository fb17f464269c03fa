"""8.4.1.2.1: the colocated macroblock, where either picture may have fields.

A frame keeps the records of its two fields in alternate rows, just as MBAFF keeps those of a field pair. So
the standard's many cases are three: the same kind, frame from field, and field from frame.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.direct import CORNER_BLOCKS, Colocation
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X8, Macroblock, quadrant_of
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.libc.string import memset


def find_colocated(
    stand_in: Macroblock, colocation: Colocation, slice: SliceParameters, place: int, is_field: bool
) -> Macroblock:
    """A record of the current macroblock's kind. Only its corners count: fields need direct_8x8_inference."""
    width = slice.width_in_mbs
    is_bottom = place // width & 1
    top = colocation.records + place - is_bottom * width
    field = top + colocation.field * width
    if field.is_field == is_field:
        return field if is_field else colocation.records + place
    stand_in.shape = SHAPE_8X8
    memset(stand_in.vectors, 0, cython.sizeof(stand_in.vectors))
    for quadrant in range(4):
        half = quadrant >> 1
        if is_field:
            copy_corner(stand_in, quadrant, top + half * width, 2 * half)
        else:
            copy_corner(stand_in, quadrant, field, 2 * is_bottom + half)
        if slice.spatial_direct:
            continue
        for list in range(2):  # 8.4.1.2.3: vertMvScale, and the field or frame that is referred to
            vector = cython.address(stand_in.vectors[list][CORNER_BLOCKS[quadrant]])
            vector.y = vector.y // 2 if is_field else 2 * vector.y
            picture = stand_in.ref_pictures[list][quadrant]
            stand_in.ref_pictures[list][quadrant] = picture | is_bottom if is_field else picture & ~1
    return stand_in


def copy_corner(stand_in: Macroblock, quadrant: int, source: Macroblock, row: int) -> None:
    block = 4 * row + 3 * (quadrant & 1)
    for list in range(2):
        stand_in.vectors[list][CORNER_BLOCKS[quadrant]] = source.vectors[list][block]
        stand_in.ref_idx[list][quadrant] = source.ref_idx[list][quadrant_of(block)]
        stand_in.ref_pictures[list][quadrant] = source.ref_pictures[list][quadrant_of(block)]
