"""`ranked`, our own: skip early, rank partitions by SATD, and spend RDO only on those close to the first.

Each further step is taken only while the best RD cost so far is above a threshold: a share, in 64ths, of the
prior distortion (see prior_distortion.py), plus the cost of some bits. Margins are in 64ths of the
least cost.
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    SHAPE_8X16,
    SHAPE_16X8,
    SHAPE_16X16,
    Macroblock,
    part_count,
    part_start,
    same_vector,
)
from cython.cimports.bitskip.encoder.h264.candidates import Candidates
from cython.cimports.bitskip.encoder.h264.context import MAX_REFS, NO_COST, MbContext, motion_cost, rd_cost
from cython.cimports.bitskip.encoder.h264.inter.bipred import direct_satd
from cython.cimports.bitskip.encoder.h264.inter.decision import InterDecision
from cython.cimports.bitskip.encoder.h264.inter.partitions import search_quadrants, search_shape
from cython.cimports.bitskip.encoder.h264.inter.ranked import Effort
from cython.cimports.bitskip.encoder.h264.inter.trials import (
    BOTH_TRANSFORMS,
    TRANSFORM_4X4,
    TRANSFORM_8X8,
    try_direct,
    try_divided,
    try_motion,
    try_skip,
)
from cython.cimports.bitskip.encoder.h264.inter.vectors import NEWEST_REFERENCE
from cython.cimports.bitskip.encoder.h264.intra.ranked import satd_16x16
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.residual.types import BIT, Costs
from cython.cimports.bitskip.picture.h264.intra_modes import PLANE, allowed_16x16_modes
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libc.string import memset

PARAMETERS = {
    **{"search_share": 56, "search_bits": 8},  # anything but skip
    **{"residual_share": 64, "residual_bits": 8},  # the same, once the search has ended on skip's motion
    **{"older_share": 34, "older_bits": 30},  # reference pictures
    **{"split_share": 54, "split_bits": 30},  # partitions down to 8x8
    **{"small_share": 54, "small_bits": 100},  # partitions below 8x8, in P pictures
    **{"intra_share": 24, "intra_bits": 10},
    "older_margin": 15,  # a picture that matches worse than this is the last to be searched
    "parts_margin": 0,  # partitions are searched in the pictures within this, and in the newest
    "halves_bits": 20,  # 16x8 and 8x16 are searched if 8x8 costs at most this more than 16x16
    "settled_bits": 0,  # unless 0, no search in a quadrant whose direct SAD is within this of its prior
    "shape_margin": 3,  # RDO tries the shapes within it
    "direct_margin": 8,  # and of direct prediction and 16x16, those within this
    "intra_margin": 64,  # and intra, if Intra 16x16 is within this
    "late_4x4": 0,  # 1: trials use the 8x8 transform, and only the winner is tried with 4x4 too
}


class RankedInter(InterDecision):
    effort: Effort
    transforms: int
    motion: Macroblock
    costs: Costs

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.effort = parameters
        self.transforms = TRANSFORM_8X8 if self.effort.late_4x4 else BOTH_TRANSFORMS

    def decide(self, ctx: MbContext, candidates: Candidates) -> None:
        effort, costs = cython.address(self.effort), cython.cast(Costs, self.costs)
        try_skip(ctx, candidates)
        needs_search = exceeds(ctx, candidates, effort.search_share, effort.search_bits)
        if not needs_search or not self.try_whole(ctx, candidates):
            candidates.stopped_early = True
            return
        references = cython.declare(cython.int, NEWEST_REFERENCE)
        if exceeds(ctx, candidates, effort.older_share, effort.older_bits):
            references |= self.search_older(ctx)
        costs[SHAPE_16X8] = costs[SHAPE_8X16] = costs[SHAPE_8X8] = NO_COST
        needs_parts = exceeds(ctx, candidates, effort.split_share, effort.split_bits)
        if needs_parts or not is_allowed(ctx, SHAPE_16X16):
            self.search_parts(ctx, references)
        least = self.try_leaders(ctx, candidates)
        if self.effort.late_4x4:
            retry_with_4x4(ctx, candidates)
        favours_small = bool(ctx.slice.list_count == 1 and costs[SHAPE_8X8] < costs[SHAPE_16X16])
        if least == NO_COST or (
            favours_small and exceeds(ctx, candidates, effort.small_share, effort.small_bits)
        ):
            try_divided(ctx, candidates, self.motion + SHAPE_8X8, 0)
        if exceeds(ctx, candidates, effort.intra_share, effort.intra_bits) and self.intra_may_win(ctx, least):
            try_intra(ctx, candidates)

    def try_whole(self, ctx: MbContext, candidates: Candidates) -> bool:
        """16x16 in the newest pictures, and direct prediction. False if skip is good enough after all."""
        whole, margin = self.motion + SHAPE_16X16, self.effort.direct_margin
        cost = self.costs[SHAPE_16X16] = search_shape(ctx, whole, SHAPE_16X16, NEWEST_REFERENCE)
        direct = whole_direct_satd(ctx)
        ends_on_skip = bool(direct <= cost)
        if ctx.slice.list_count == 1:
            ends_on_skip = same_vector(whole.vectors[0][0], ctx.skip_vector)
        if ends_on_skip and not exceeds(
            ctx, candidates, self.effort.residual_share, self.effort.residual_bits
        ):
            return False
        if direct <= with_margin(cost, margin):
            try_direct(ctx, candidates, self.transforms)
        if is_allowed(ctx, SHAPE_16X16) and cost <= with_margin(direct, margin):
            try_motion(ctx, candidates, whole, self.transforms)
        return True

    def search_older(self, ctx: MbContext) -> int:
        """16x16 in ever older pictures of list 0, until one matches much worse. Gives those near the best."""
        trial, costs = cython.declare(Macroblock), cython.declare(cython.int[MAX_REFS])
        least, count = self.costs[SHAPE_16X16], 1
        while count < ctx.slice.list_sizes[0]:
            cost = costs[count] = search_shape(
                ctx, cython.address(trial), SHAPE_16X16, 1 << count | 1 << MAX_REFS
            )
            count += 1
            if cost < least:
                least, self.motion[SHAPE_16X16] = cost, trial
            elif cost > with_margin(least, self.effort.older_margin):
                break
        self.costs[SHAPE_16X16], close = least, 0
        for ref_idx in range(1, count):
            if costs[ref_idx] <= with_margin(least, self.effort.parts_margin):
                close |= 1 << ref_idx
        return close

    def search_parts(self, ctx: MbContext, references: int) -> None:
        """Quadrants, and halves if those come close to 16x16."""
        limit = self.costs[SHAPE_16X16] + motion_cost(ctx, BIT * min(self.effort.halves_bits, 256))
        quadrants, settled = self.motion + SHAPE_8X8, 0
        if self.effort.settled_bits:
            settled = (ctx.prior_sad >> 3) + motion_cost(ctx, BIT * min(self.effort.settled_bits, 256))
        self.costs[SHAPE_8X8] = search_quadrants(ctx, quadrants, references, settled)
        if self.costs[SHAPE_8X8] >= limit and is_allowed(ctx, SHAPE_16X16):
            return
        self.costs[SHAPE_8X16] = search_shape(ctx, self.motion + SHAPE_8X16, SHAPE_8X16, references)
        self.costs[SHAPE_16X8] = search_shape(ctx, self.motion + SHAPE_16X8, SHAPE_16X8, references)

    def try_leaders(self, ctx: MbContext, candidates: Candidates) -> int:
        """The shapes whose SATD is close to the least. Gives that, or NO_COST if the user allows none."""
        least = cython.declare(cython.int, NO_COST)
        for shape in range(4):
            if not is_allowed(ctx, shape):
                self.costs[shape] = NO_COST
            least = min(least, self.costs[shape])
        limit = min(with_margin(least, self.effort.shape_margin), NO_COST - 1)
        is_whole_tried = bool(self.motion[SHAPE_16X16].ref_idx[0][0] <= 0)
        for shape in range(SHAPE_16X8 if is_whole_tried else SHAPE_16X16, 4):
            if self.costs[shape] <= limit:
                try_motion(ctx, candidates, self.motion + shape, self.transforms)
        return least

    def intra_may_win(self, ctx: MbContext, inter_cost: int) -> bool:
        """Judged by Intra 16x16 without its costliest mode."""
        allowed = allowed_16x16_modes(ctx.around.intra_available)
        limit = with_margin(inter_cost, self.effort.intra_margin)
        for mode in range(PLANE):
            if allowed >> mode & 1 and satd_16x16(ctx, mode) < limit:
                return True
        return False


def exceeds(ctx: MbContext, candidates: Candidates, share: int, bits: int) -> bool:
    limit = cython.cast(int64_t, 4 * share) * ctx.prior_ssd + rd_cost(ctx, 0, BIT * bits)
    return candidates.best.cost > limit


def is_allowed(ctx: MbContext, shape: int) -> bool:
    return ctx.allowed.inter_shapes >> shape & 1


def with_margin(cost: int, margin: int) -> int:
    return min(cost + (cython.cast(int64_t, cost) * margin >> 6), 2 * NO_COST)


def whole_direct_satd(ctx: MbContext) -> int:
    if not ctx.has_direct:
        return 4 * NO_COST
    total, shape = 0, ctx.direct.shape
    for part in range(part_count(shape)):
        total += direct_satd(ctx, part_start(shape, part), shape)
    return total


def retry_with_4x4(ctx: MbContext, candidates: Candidates) -> None:
    motion = cython.declare(Macroblock)
    if candidates.best.cost < INT64_MAX and candidates.best.mb.transform_8x8:
        motion = candidates.best.mb
        motion.coded_blocks = 0
        memset(motion.total_coeff, 0, cython.sizeof(motion.total_coeff))
        try_motion(ctx, candidates, cython.address(motion), TRANSFORM_4X4)
