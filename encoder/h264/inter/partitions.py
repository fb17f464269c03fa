"""Finds the motion of a macroblock's partitions, within the level's limits."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    INTER,
    SHAPE_8X8,
    Macroblock,
    first_block_of,
    part_count,
    part_start,
    piece_count,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.motion import set_reference
from cython.cimports.bitskip.encoder.h264.context import NO_COST, MbContext, motion_cost
from cython.cimports.bitskip.encoder.h264.inter.bipred import direct_satd, search_both_lists
from cython.cimports.bitskip.encoder.h264.inter.vectors import Found, mvp_of, search_list, use_vector
from cython.cimports.bitskip.encoder.h264.rates.interface import mvd_rate, rate_tables


def start_motion(ctx: MbContext, mb: Macroblock, shape: int) -> None:
    mb[0] = ctx.blank
    mb.kind, mb.shape = INTER, shape


def search_partition(ctx: MbContext, mb: Macroblock, references: int, first: int, shape: int) -> Found:
    if ctx.slice.list_count == 2:
        return search_both_lists(ctx, mb, references, first, shape)
    return search_list(ctx, mb, 0, references, first, shape)


def take_quadrant(ctx: MbContext, mb: Macroblock, other: Macroblock, quadrant: int) -> int:
    """Takes over the motion of another record's whole quadrant, which may be direct. Gives its rate."""
    first, is_direct = first_block_of(quadrant), other.direct_quadrants >> quadrant & 1
    mb.direct_quadrants |= is_direct << quadrant
    rate = 0
    for list in range(ctx.slice.list_count):
        ref_idx, vector = other.ref_idx[list][quadrant], other.vectors[list][first]
        set_reference(mb, list, first, 2, 2, ref_idx, other.ref_pictures[list][quadrant])
        if ref_idx >= 0 and not is_direct:
            rate += rate_tables(ctx).ref_idx[list][ref_idx]
            rate += mvd_rate(ctx, vector, mvp_of(ctx, mb, list, first, SHAPE_8X8))
        use_vector(mb, list, vector, first, SHAPE_8X8)
    return rate


def search_shape(ctx: MbContext, mb: Macroblock, shape: int, references: int) -> int:
    """Starts a record with partitions of one shape, 16x16 to 8x8. Gives its cost."""
    if shape == SHAPE_8X8:
        return search_quadrants(ctx, mb, references, 0)
    start_motion(ctx, mb, shape)
    cost = motion_cost(ctx, rate_tables(ctx).shape[shape])
    for part in range(part_count(shape)):
        cost += search_partition(ctx, mb, references, part_start(shape, part), shape).cost
    return cost


def search_quadrants(ctx: MbContext, mb: Macroblock, references: int, settled: int) -> int:
    """The same for 8x8. A quadrant whose direct prediction has a SATD below `settled` is not searched."""
    start_motion(ctx, mb, SHAPE_8X8)
    cost = motion_cost(ctx, rate_tables(ctx).shape[SHAPE_8X8])
    for quadrant in range(4):
        first, found = first_block_of(quadrant), cython.cast(cython.int, 2 * NO_COST)
        direct = direct_satd(ctx, first, SHAPE_8X8) if ctx.has_direct else 4 * NO_COST
        if direct >= settled:
            found = search_partition(ctx, mb, references, first, SHAPE_8X8).cost
        direct -= motion_cost(ctx, 2 * rate_tables(ctx).undivided_quadrant)  # its sub_mb_type is shorter
        if direct < found:
            take_quadrant(ctx, mb, cython.address(ctx.direct), quadrant)
        cost += min(max(direct, 0), found)
    return cost


def may_divide(ctx: MbContext, mb: Macroblock, quadrant: int, shape: int) -> bool:
    """Whether the user allows this shape, and A.3.1 so many vectors. Any quadrant may need one a list."""
    vectors = (3 - quadrant) * ctx.slice.list_count + max(piece_count(shape), ctx.slice.list_count)
    for earlier in range(quadrant):
        vectors += max(piece_count(mb.sub_shapes[earlier]), ctx.slice.list_count)
    return ctx.allowed.inter_shapes >> shape & 1 and vectors <= ctx.max_vectors


def is_compact(ctx: MbContext, mb: Macroblock, quadrant: int) -> bool:
    """A.3.3: MaxSubMbRectSize bounds the rectangle of reference samples that a divided quadrant reads."""
    left = top = 1 << 16
    right = bottom = -left
    for part in range(4):
        vector = mb.vectors[0][raster_block(4 * quadrant + part)]
        x, y = 4 * (part & 1) + (vector.x >> 2), 4 * (part >> 1) + (vector.y >> 2)
        left, right, top, bottom = min(left, x), max(right, x + 3), min(top, y), max(bottom, y + 3)
    return (right - left + 6) * (bottom - top + 6) <= ctx.settings.max_quadrant_area
