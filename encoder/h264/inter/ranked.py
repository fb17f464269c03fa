"""`ranked`, our own: skip early, rank partitions by SATD, and spend RDO only on those close to the first.

Each further step is taken only while the best RD cost so far is well above the floor; see floors.py.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    SHAPE_8X16,
    SHAPE_16X8,
    SHAPE_16X16,
    Macroblock,
    same_vector,
)
from cython.cimports.bitskip.encoder.h264.inter.partitions import NEWEST_REFERENCE, search_shape
from cython.cimports.bitskip.encoder.h264.inter.ranked import Ranking
from cython.cimports.bitskip.encoder.h264.inter.trials import try_divided, try_motion, try_skip
from cython.cimports.bitskip.encoder.h264.intra.ranked import satd_16x16
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.site import MAX_REFS, NO_COST, Contest, Site, is_past, search_cost
from cython.cimports.bitskip.picture.h264.intra_modes import PLANE, allowed_16x16_modes


def decide_ranked(site: Site, contest: Contest) -> None:
    ranking = cython.declare(Ranking)
    effort, costs = cython.address(site.settings.effort), cython.cast(cython.p_int, ranking.costs)
    whole = cython.address(ranking.motion[SHAPE_16X16])
    try_skip(site, contest)
    if not is_past(site, contest.best.cost, effort.search):
        site.memory.stopped_early = True
        return
    costs[SHAPE_16X16] = search_shape(site, whole, SHAPE_16X16, NEWEST_REFERENCE)
    ends_on_skip = same_vector(whole.vectors[0][0], contest.best.mb.vectors[0][0])
    if ends_on_skip and not is_past(site, contest.best.cost, effort.residual):
        site.memory.stopped_early = True
        return

    if is_allowed(site, SHAPE_16X16):
        try_motion(site, contest, whole)
    references = cython.declare(cython.int, NEWEST_REFERENCE)
    if is_past(site, contest.best.cost, effort.older):
        references |= search_older(site, cython.address(ranking))
    costs[SHAPE_16X8] = costs[SHAPE_8X16] = costs[SHAPE_8X8] = NO_COST
    if is_past(site, contest.best.cost, effort.split) or not is_allowed(site, SHAPE_16X16):
        search_parts(site, cython.address(ranking), references)
    least = try_leaders(site, contest, cython.address(ranking))
    if least == NO_COST or (
        costs[SHAPE_8X8] < costs[SHAPE_16X16] and is_past(site, contest.best.cost, effort.small)
    ):
        try_divided(site, contest, cython.address(ranking.motion[SHAPE_8X8]), 0)
    if is_past(site, contest.best.cost, effort.intra) and intra_may_win(site, least):
        try_intra(site, contest)


def is_allowed(site: Site, shape: int) -> bool:
    return site.allowed.inter_shapes >> shape & 1


def with_margin(cost: int, margin: int) -> int:
    return cost + (cython.cast(cython.longlong, cost) * margin >> 6)


def search_older(site: Site, ranking: Ranking) -> int:
    """16x16 in ever older pictures, until one matches much worse. Gives those that come close to the best."""
    trial, costs = cython.declare(Macroblock), cython.declare(cython.int[MAX_REFS])
    effort, least = cython.address(site.settings.effort), ranking.costs[SHAPE_16X16]
    count = 1
    while count < site.syntax.list_sizes[0]:
        cost = costs[count] = search_shape(site, cython.address(trial), SHAPE_16X16, 1 << count)
        count += 1
        if cost < least:
            least, ranking.motion[SHAPE_16X16] = cost, trial
        elif cost > with_margin(least, effort.older_margin):
            break
    ranking.costs[SHAPE_16X16], close = least, 0
    for ref_idx in range(1, count):
        close |= 1 << ref_idx if costs[ref_idx] <= with_margin(least, effort.parts_margin) else 0
    return close


def search_parts(site: Site, ranking: Ranking, references: int) -> None:
    """Quadrants, and halves if those come close to 16x16."""
    limit = ranking.costs[SHAPE_16X16] + search_cost(site, site.settings.effort.halves_bits)
    for shape in range(SHAPE_8X8, SHAPE_16X16, -1):
        ranking.costs[shape] = search_shape(site, cython.address(ranking.motion[shape]), shape, references)
        if ranking.costs[SHAPE_8X8] >= limit and is_allowed(site, SHAPE_16X16):
            return


def try_leaders(site: Site, contest: Contest, ranking: Ranking) -> int:
    """The shapes whose SATD is close to the least. Gives that, or NO_COST if the user allows none of them."""
    least = cython.declare(cython.int, NO_COST)
    for shape in range(4):
        if not is_allowed(site, shape):
            ranking.costs[shape] = NO_COST
        least = min(least, ranking.costs[shape])
    limit = min(with_margin(least, site.settings.effort.shape_margin), NO_COST - 1)
    is_whole_tried = bool(ranking.motion[SHAPE_16X16].ref_idx[0][0] == 0)
    for shape in range(SHAPE_16X8 if is_whole_tried else SHAPE_16X16, 4):
        if ranking.costs[shape] <= limit:
            try_motion(site, contest, cython.address(ranking.motion[shape]))
    return least


def intra_may_win(site: Site, inter_cost: int) -> bool:
    """Judged by Intra 16x16 without its costliest mode."""
    allowed = allowed_16x16_modes(site.around.intra_available)
    limit = with_margin(inter_cost, site.settings.effort.intra_margin)
    for mode in range(PLANE):
        if allowed >> mode & 1 and satd_16x16(site, mode) < limit:
            return True
    return False
