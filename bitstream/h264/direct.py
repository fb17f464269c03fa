"""8.4.1.2: the motion of B_Skip, B_Direct_16x16 and B_Direct_8x8, for the record's direct_quadrants."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    INTER,
    SHAPE_4X4,
    SHAPE_8X8,
    SHAPE_8X16,
    SHAPE_16X8,
    SHAPE_16X16,
    Macroblock,
    Vector,
    first_block_of,
    quadrant_of,
    raster_block,
    same_vector,
    vector_of,
)
from cython.cimports.bitskip.bitstream.h264.motion import (
    median_vector,
    motion_around,
    set_reference,
    set_vectors,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.direct import Colocation

CORNER_BLOCKS = [0, 3, 12, 15]


def predict_direct(
    mb: Macroblock, around: Neighbours, slice: SliceParameters, colocation: Colocation, colocated: Macroblock
) -> bool:
    """The record needs its kind and direct_quadrants. False if a picture that it refers to is missing."""
    size = direct_size(mb, slice, colocated)
    if slice.spatial_direct:
        is_found = predict_spatial(mb, around, slice, colocation, colocated, size)
    else:
        is_found = predict_temporal(mb, slice, colocation, colocated, size)
    name_shape(mb, size)
    return is_found


def direct_size(mb: Macroblock, slice: SliceParameters, colocated: Macroblock) -> int:
    """The side, in 4x4 blocks, of the squares that have one motion."""
    if mb.kind != INTER and colocated.shape == SHAPE_16X16:
        return 4
    return 2 if slice.direct_8x8_inference else 1


def colocated_list(colocated: Macroblock, quadrant: int) -> int:
    return colocated.ref_idx[0][quadrant] < 0


def colocated_block(block: int, size: int) -> int:
    """8.4.1.2.1: a quadrant takes its motion from the macroblock's corner."""
    return CORNER_BLOCKS[quadrant_of(block)] if size == 2 else block


def least_reference(a: int, b: int) -> int:
    """MinPositive: as unsigned, -1 is the largest."""
    return a if cython.cast(cython.uint, a) < cython.cast(cython.uint, b) else b


def predict_spatial(
    mb: Macroblock,
    around: Neighbours,
    slice: SliceParameters,
    colocation: Colocation,
    colocated: Macroblock,
    size: int,
) -> bool:
    """8.4.1.2.2."""
    references, vectors = cython.declare(cython.int[2]), cython.declare(Vector[2])
    for list in range(2):
        near = motion_around(mb, around, list, 0, 4)
        references[list] = least_reference(
            least_reference(near.left.ref_idx, near.top.ref_idx), near.corner.ref_idx
        )
        vectors[list] = median_vector(near, references[list]) if references[list] >= 0 else vector_of(0, 0)
    if references[0] < 0 and references[1] < 0:
        references[0] = references[1] = 0
    for list in range(2):
        if references[list] >= 0 and slice.pictures[list][references[list]] < 0:
            return False

    index = 0
    while index < 16:
        block, quadrant = raster_block(index), index >> 2
        index += size * size
        if not mb.direct_quadrants >> quadrant & 1:
            continue
        source = colocated_list(colocated, quadrant)
        moved = colocated.vectors[source][colocated_block(block, size)]
        is_still = bool(  # colZeroFlag
            colocation.is_short_term
            & (colocated.ref_idx[source][quadrant] == 0)
            & (-1 <= moved.x <= 1)
            & (-1 <= moved.y <= 1)
        )
        for list in range(2):
            if references[list] >= 0:
                ref_idx = references[list]
                set_reference(mb, list, block, size, size, ref_idx, slice.pictures[list][ref_idx])
                vector = vector_of(0, 0) if is_still and ref_idx == 0 else vectors[list]
                set_vectors(mb, list, block, size, size, vector)
    return True


def predict_temporal(
    mb: Macroblock, slice: SliceParameters, colocation: Colocation, colocated: Macroblock, size: int
) -> bool:
    """8.4.1.2.3."""
    index = 0
    while index < 16:
        block, quadrant = raster_block(index), index >> 2
        index += size * size
        if not mb.direct_quadrants >> quadrant & 1:
            continue
        source = colocated_list(colocated, quadrant)
        picture = colocated.ref_pictures[source][quadrant]
        ref_idx = colocation.ref_idx[picture] if picture >= 0 else 0
        if ref_idx < 0 or slice.pictures[0][ref_idx] < 0:
            return False
        moved = colocated.vectors[source][colocated_block(block, size)]
        scale = colocation.scales[ref_idx]
        forward = vector_of((scale * moved.x + 128) >> 8, (scale * moved.y + 128) >> 8)
        set_reference(mb, 0, block, size, size, ref_idx, slice.pictures[0][ref_idx])
        set_reference(mb, 1, block, size, size, 0, slice.pictures[1][0])
        set_vectors(mb, 0, block, size, size, forward)
        set_vectors(mb, 1, block, size, size, vector_of(forward.x - moved.x, forward.y - moved.y))
    return True


def same_motion(mb: Macroblock, first: int, second: int) -> bool:
    """Of two quadrants."""
    a, b = first_block_of(first), first_block_of(second)
    return (
        same_vector(mb.vectors[0][a], mb.vectors[0][b])
        & same_vector(mb.vectors[1][a], mb.vectors[1][b])
        & (mb.ref_idx[0][first] == mb.ref_idx[0][second])
        & (mb.ref_idx[1][first] == mb.ref_idx[1][second])
    )


def name_shape(mb: Macroblock, size: int) -> None:
    """The largest partitions that hold the motion, as those are the quickest to predict and to filter."""
    if size == 1:
        mb.shape = SHAPE_8X8
        for quadrant in range(4):
            if mb.direct_quadrants >> quadrant & 1:
                mb.sub_shapes[quadrant] = SHAPE_4X4
    elif size == 2 and mb.kind != INTER:
        in_rows = same_motion(mb, 0, 1) & same_motion(mb, 2, 3)
        if same_motion(mb, 0, 2) & same_motion(mb, 1, 3):
            mb.shape = SHAPE_16X16 if in_rows else SHAPE_8X16
        else:
            mb.shape = SHAPE_16X8 if in_rows else SHAPE_8X8
