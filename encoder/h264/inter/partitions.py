"""Finds the reference picture and the vectors of each partition, within the level's limits.

The motion found is kept in a record, because each partition predicts its vector from those before it.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    INTER,
    SHAPE_8X8,
    Macroblock,
    first_block_of,
    is_intra,
    part_count,
    part_start,
    piece_count,
    shape_height,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.bitstream.h264.motion import predicted_vector, set_reference, set_vectors
from cython.cimports.bitskip.bitstream.writer import ue_length
from cython.cimports.bitskip.encoder.h264.inter.partitions import Found
from cython.cimports.bitskip.encoder.h264.motion.costs import bits_around, difference_bits, nearest_whole
from cython.cimports.bitskip.encoder.h264.site import NO_COST, Search, Site, search_cost
from cython.cimports.bitskip.picture.plane import at, clip3
from cython.cimports.bitskip.reconstruction.h264.samples import block_in


def start_motion(site: Site, mb: Macroblock, shape: int) -> None:
    mb[0] = site.blank
    mb.kind, mb.shape = INTER, shape


def reference_bits(site: Site, ref_idx: int) -> int:
    count = site.syntax.list_sizes[0]
    return ue_length(ref_idx) if count > 2 else count - 1


def start_search(search: Search, site: Site, mb: Macroblock, block: int, shape: int, ref_idx: int) -> None:
    """Every method keeps to the same window: the search range around the predicted vector."""
    search.site, search.mb, search.block, search.shape, search.ref_idx = site, mb, block, shape, ref_idx
    search.source = block_in(site.luma, block)
    search.reference = block_in(at(site.quarters[ref_idx].whole, 16 * site.place.x, 16 * site.place.y), block)
    around = cython.address(site.around)
    search.predicted = predicted_vector(
        mb, around, 0, block, shape_width(shape), shape_height(shape), ref_idx
    )
    search.bits_x, search.bits_y = bits_around(search.predicted.x), bits_around(search.predicted.y)
    search.bit_price = site.quality.search_price
    search.best.x, search.best.y, search.best.cost = 0, 0, NO_COST

    span = site.settings.search_range
    left, right, top, bottom = (
        site.reach.left >> 2,
        site.reach.right >> 2,
        site.reach.top >> 2,
        site.reach.bottom >> 2,
    )
    x = clip3(left, right, nearest_whole(search.predicted.x))
    y = clip3(top, bottom, nearest_whole(search.predicted.y))
    search.window.left, search.window.right = max(x - span, left), min(x + span, right)
    search.window.top, search.window.bottom = max(y - span, top), min(y + span, bottom)


def search_in(site: Site, mb: Macroblock, first: int, shape: int, ref_idx: int) -> Found:
    """One partition in one reference picture. Below 8x8, that is all the pieces of a quadrant."""
    search = cython.declare(Search)
    found = cython.declare(Found)
    found.bits = reference_bits(site, ref_idx)
    found.cost = search_cost(site, found.bits)
    width, height = shape_width(shape), shape_height(shape)
    set_reference(mb, 0, first, width, height, ref_idx, ref_idx)
    for piece in range(piece_count(shape)):
        block = first + part_start(shape, piece)
        start_search(cython.address(search), site, mb, block, shape, ref_idx)
        site.settings.motion.whole_samples(cython.address(search))
        site.settings.motion.fractions(cython.address(search))
        set_vectors(mb, 0, block, width, height, vector_of(search.best.x, search.best.y))
        found.cost += search.best.cost
        found.bits += difference_bits(search.best.x - search.predicted.x)
        found.bits += difference_bits(search.best.y - search.predicted.y)
    return found


def search_partition(site: Site, mb: Macroblock, first: int, shape: int, references: int) -> Found:
    """The best of the reference pictures whose bits are set. There must be one."""
    trial = cython.declare(Macroblock)
    best = Found(cost=2 * NO_COST, bits=0)
    for ref_idx in range(site.syntax.list_sizes[0]):
        if references == 1 << ref_idx:
            return search_in(site, mb, first, shape, ref_idx)
        if references >> ref_idx & 1:
            trial = mb[0]
            found = search_in(site, cython.address(trial), first, shape, ref_idx)
            if found.cost < best.cost:
                best, mb[0] = found, trial
    return best


def search_shape(site: Site, mb: Macroblock, shape: int, references: int) -> int:
    """Starts a record with partitions of one shape, 16x16 to 8x8. Gives its cost."""
    start_motion(site, mb, shape)
    cost = search_cost(site, ue_length(shape) + (4 if shape == SHAPE_8X8 else 0))
    for part in range(part_count(shape)):
        cost += search_partition(site, mb, part_start(shape, part), shape, references).cost
    return cost


def may_divide(site: Site, mb: Macroblock, quadrant: int, shape: int) -> bool:
    """Whether the user allows this shape, and A.3.1 so many vectors. Later quadrants need one each."""
    vectors = 3 - quadrant + piece_count(shape)
    for earlier in range(quadrant):
        vectors += piece_count(mb.sub_shapes[earlier])
    return site.allowed.inter_shapes >> shape & 1 and vectors <= site.max_vectors


def is_compact(site: Site, mb: Macroblock, quadrant: int) -> bool:
    """A.3.3: MaxSubMbRectSize bounds the rectangle of reference samples that a divided quadrant reads."""
    left = top = 1 << 16
    right = bottom = -left
    for part in range(4):
        vector = mb.vectors[0][first_block_of(quadrant) + 4 * (part >> 1) + (part & 1)]
        x, y = 4 * (part & 1) + (vector.x >> 2), 4 * (part >> 1) + (vector.y >> 2)
        left, right, top, bottom = min(left, x), max(right, x + 3), min(top, y), max(bottom, y + 3)
    return (right - left + 6) * (bottom - top + 6) <= site.settings.max_quadrant_area


def vector_count(mb: Macroblock) -> int:
    if is_intra(mb):
        return 0
    count = part_count(mb.shape)
    if mb.shape == SHAPE_8X8:
        for quadrant in range(4):
            count += piece_count(mb.sub_shapes[quadrant]) - 1
    return count
