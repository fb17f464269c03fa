"""`ranked`, our own: skip early, rank partitions by SATD, and spend RDO only on those close to the first.

Its thresholds are in bits, so that they follow lambda.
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
from cython.cimports.bitskip.encoder.h264.inter.partitions import search_in, search_shape, start_motion
from cython.cimports.bitskip.encoder.h264.inter.ranked import Ranking
from cython.cimports.bitskip.encoder.h264.inter.trials import try_divided, try_motion, try_skip
from cython.cimports.bitskip.encoder.h264.intra.ranked import satd_16x16
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.residual.probe import is_quiet
from cython.cimports.bitskip.encoder.h264.site import NO_COST, Candidate, Contest, Site, rd_cost, search_cost
from cython.cimports.bitskip.picture.h264.intra_modes import PLANE, allowed_16x16_modes


def decide_ranked(site: Site, contest: Contest) -> None:
    ranking = cython.declare(Ranking)
    effort = cython.address(site.settings.effort)
    if skip_suffices(site, contest):
        return
    references = search_whole(site, cython.address(ranking))
    if confirms_skip(site, contest.best, cython.address(ranking.motion[SHAPE_16X16])):
        return
    search_parts(site, cython.address(ranking), references)

    least = cython.declare(cython.int, NO_COST)
    for shape in range(4):
        if not site.allowed.inter_shapes >> shape & 1:
            ranking.costs[shape] = NO_COST
        least = min(least, ranking.costs[shape])
    for shape in range(4):
        if (
            ranking.costs[shape] < NO_COST
            and ranking.costs[shape] - least <= effort.shape_margin * least >> 6
        ):
            try_motion(site, contest, cython.address(ranking.motion[shape]))
    if least == NO_COST or (
        ranking.costs[SHAPE_8X8] < ranking.costs[SHAPE_16X16] and least > search_cost(site, effort.small_bits)
    ):
        try_divided(site, contest, cython.address(ranking.motion[SHAPE_8X8]), 0)
    if intra_may_win(site, least):
        try_intra(site, contest)


def skip_suffices(site: Site, contest: Contest) -> bool:
    """When skip costs less than a few bits, or leaves next to nothing that would be coded."""
    try_skip(site, contest)
    is_cheap = bool(contest.best.cost <= rd_cost(site, 0, site.settings.effort.skip_bits))
    return is_cheap or is_quiet(site, contest.best)


def search_whole(site: Site, ranking: Ranking) -> int:
    """16x16, in older pictures only while the match is poor. Gives the pictures worth searching for parts."""
    trial = cython.declare(Macroblock)
    start_motion(site, cython.address(trial), SHAPE_16X16)
    least = cython.declare(cython.int, NO_COST)
    for ref_idx in range(site.syntax.reference_count):
        cost = search_in(site, cython.address(trial), 0, SHAPE_16X16, ref_idx).cost
        if cost < least:
            least, ranking.motion[SHAPE_16X16] = cost, trial
        if least < search_cost(site, site.settings.effort.reference_bits):
            break
    ranking.costs[SHAPE_16X16] = least + search_cost(site, 1)
    return 1 | 1 << ranking.motion[SHAPE_16X16].ref_idx[0][0]


def confirms_skip(site: Site, skip: Candidate, found: Macroblock) -> bool:
    """When the search ends on the motion of a cheap skip, coding the residual seldom pays."""
    if found.ref_idx[0][0] or not same_vector(found.vectors[0][0], skip.mb.vectors[0][0]):
        return False
    return skip.cost < rd_cost(site, 0, site.settings.effort.confirmed_bits)


def search_parts(site: Site, ranking: Ranking, references: int) -> None:
    """Quadrants where 16x16 is poor, and halves where quadrants come close to it."""
    whole = ranking.costs[SHAPE_16X16]
    ranking.costs[SHAPE_16X8] = ranking.costs[SHAPE_8X16] = ranking.costs[SHAPE_8X8] = NO_COST
    needed = bool(not site.allowed.inter_shapes >> SHAPE_16X16 & 1)
    if whole < search_cost(site, site.settings.effort.split_bits) and not needed:
        return
    ranking.costs[SHAPE_8X8] = search_shape(
        site, cython.address(ranking.motion[SHAPE_8X8]), SHAPE_8X8, references
    )
    if ranking.costs[SHAPE_8X8] < whole + search_cost(site, site.settings.effort.halves_bits) or needed:
        for shape in range(SHAPE_16X8, SHAPE_8X16 + 1):
            ranking.costs[shape] = search_shape(
                site, cython.address(ranking.motion[shape]), shape, references
            )


def intra_may_win(site: Site, inter_cost: int) -> bool:
    """Judged by Intra 16x16 without its costliest mode."""
    if inter_cost < search_cost(site, site.settings.effort.intra_bits):
        return False
    allowed = allowed_16x16_modes(site.around.intra_available)
    limit = cython.cast(cython.longlong, inter_cost) * (64 + site.settings.effort.intra_margin) >> 6
    for mode in range(PLANE):
        if allowed >> mode & 1 and satd_16x16(site, mode) < limit:
            return True
    return False
