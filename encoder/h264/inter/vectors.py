"""Runs the motion search for one partition in one reference list.

The motion found is kept in a record, because each partition predicts its vector from those before it.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Macroblock, part_start, piece_count, vector_of
from cython.cimports.bitskip.encoder.h264.context import MAX_REFS, NO_COST, MbContext, motion_cost
from cython.cimports.bitskip.encoder.h264.inter.vectors import Found, mvp_of, use_picture, use_vector
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.search import Search, nearest_whole
from cython.cimports.bitskip.encoder.h264.rates.interface import mvd_rate, rate_tables
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.plane import at, clip3
from cython.cimports.bitskip.reconstruction.h264.samples import block_in


def start_search(
    search: Search, ctx: MbContext, mb: Macroblock, list: int, ref_idx: int, block: int, shape: int
) -> None:
    """Every method keeps to the same window: the search range around the predicted vector."""
    view, reach, span = ctx.views[list][ref_idx], ctx.reach, ctx.settings.search_range
    search.ctx, search.mb, search.quarters = ctx, mb, view.quarters
    search.list, search.ref_idx, search.block, search.shape = list, ref_idx, block, shape
    search.source = block_in(view.source, block)
    search.reference = block_in(at(view.quarters.whole, 16 * ctx.place.x, 16 * ctx.place.y), block)
    search.mvp = mvp_of(ctx, mb, list, block, shape)
    search.rates_x, search.rates_y = rate_tables(ctx).mvd - search.mvp.x, rate_tables(ctx).mvd - search.mvp.y
    search.lambda_motion = ctx.rd.lambda_motion
    search.best.x, search.best.y, search.best.cost = 0, 0, NO_COST
    left, right, top, bottom = reach.left >> 2, reach.right >> 2, reach.top >> 2, reach.bottom >> 2
    x, y = clip3(left, right, nearest_whole(search.mvp.x)), clip3(top, bottom, nearest_whole(search.mvp.y))
    search.window.left, search.window.right = max(x - span, left), min(x + span, right)
    search.window.top, search.window.bottom = max(y - span, top), min(y + span, bottom)


def search_picture(ctx: MbContext, mb: Macroblock, list: int, ref_idx: int, first: int, shape: int) -> Found:
    """One partition in one reference picture. Below 8x8, that is all the pieces of a quadrant."""
    search = cython.declare(Search)
    rate = rate_tables(ctx).ref_idx[list][ref_idx]
    found = Found(cost=motion_cost(ctx, rate), rate=rate)
    use_picture(ctx, mb, list, ref_idx, first, shape)
    for piece in range(piece_count(shape)):
        block = first + part_start(shape, piece)
        start_search(cython.address(search), ctx, mb, list, ref_idx, block, shape)
        cython.cast(MotionSearch, ctx.motion_search).whole_samples(cython.address(search))
        cython.cast(MotionSearch, ctx.motion_search).fractions(cython.address(search))
        vector = vector_of(search.best.x, search.best.y)
        use_vector(mb, list, vector, block, shape)
        found.cost += search.best.cost
        found.rate += mvd_rate(ctx, vector, search.mvp)
    return found


def search_list(ctx: MbContext, mb: Macroblock, list: int, references: int, first: int, shape: int) -> Found:
    """The best of the list's pictures that are in the set. There must be one."""
    trial = cython.declare(Macroblock)
    pictures = references >> MAX_REFS * list & (1 << ctx.slice.list_sizes[list]) - 1
    if not pictures & (pictures - 1):
        return search_picture(ctx, mb, list, lowest_bit(pictures), first, shape)
    best = Found(cost=2 * NO_COST, rate=0)
    for ref_idx in range(ctx.slice.list_sizes[list]):
        if pictures >> ref_idx & 1:
            trial = mb[0]
            found = search_picture(ctx, cython.address(trial), list, ref_idx, first, shape)
            if found.cost < best.cost:
                best, mb[0] = found, trial
    return best
