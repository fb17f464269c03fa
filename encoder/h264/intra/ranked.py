"""`ranked`, our own: modes are ranked by SATD and rate, and RDO tries only those close to the first."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_16X8, SHAPE_16X16
from cython.cimports.bitskip.encoder.h264.context import (
    NO_COST,
    MbContext,
    counted_satd,
    motion_cost,
    scratch,
)
from cython.cimports.bitskip.encoder.h264.intra.decision import IntraBlock, IntraDecision, prediction_of
from cython.cimports.bitskip.encoder.h264.rates.interface import rate_tables
from cython.cimports.bitskip.encoder.h264.residual.types import Costs
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES
from cython.cimports.libc.stdint import int64_t

# In 64ths of the least cost.
PARAMETERS = {"block_margin": 17, "macroblock_margin": 3}  # the second is for 16x16 and chroma


class RankedIntra(IntraDecision):
    block_margin: int
    macroblock_margin: int

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.block_margin = parameters["block_margin"]
        self.macroblock_margin = parameters["macroblock_margin"]

    def best_block_modes(self, ctx: MbContext, block: IntraBlock, satds: Costs) -> int:
        other, likeliest = rate_tables(ctx).intra_mode[False], rate_tables(ctx).intra_mode[True]
        if block.rates:
            for mode in range(BLOCK_MODES):
                satds[mode] += motion_cost(ctx, block.rates[mode])
            other = 0
        else:
            satds[block.predicted_mode] -= motion_cost(ctx, other - likeliest)
        if block.allowed != (1 << BLOCK_MODES) - 1:
            for mode in range(BLOCK_MODES):
                satds[mode] = satds[mode] if block.allowed >> mode & 1 else NO_COST
        return leaders(satds, BLOCK_MODES, motion_cost(ctx, other), self.block_margin)

    def modes_4x4(self, ctx: MbContext, block: IntraBlock) -> int:
        satds = cython.declare(cython.int[16])
        ctx.place.kernels.satd_all_4x4(block.source, block.predictions, satds)
        ctx.work.satds += BLOCK_MODES
        return RankedIntra.best_block_modes(self, ctx, block, satds)

    def modes_8x8(self, ctx: MbContext, block: IntraBlock) -> int:
        satds = cython.declare(cython.int[9])
        for mode in range(BLOCK_MODES):
            satds[mode] = ctx.settings.distortion.satd_8x8(block.source, prediction_of(block, mode))
        ctx.work.satds += 4 * BLOCK_MODES
        return RankedIntra.best_block_modes(self, ctx, block, satds)

    def modes_16x16(self, ctx: MbContext, allowed: int) -> int:
        costs = cython.declare(cython.int[4])
        for mode in range(4):
            costs[mode] = NO_COST
            if allowed >> mode & 1:
                costs[mode] = satd_16x16(ctx, mode) + motion_cost(ctx, rate_tables(ctx).mode_16x16[mode])
        return leaders(costs, 4, 0, self.macroblock_margin)

    def chroma_modes(self, ctx: MbContext, allowed: int) -> int:
        buffer = cython.declare(cython.ushort[128])
        costs = cython.declare(cython.int[4])
        prediction = scratch(ctx, buffer, 16)
        for mode in range(4):
            costs[mode] = NO_COST
            if allowed >> mode & 1:
                ctx.place.kernels.predict_chroma(
                    prediction, ctx.place.chroma, mode, ctx.around.intra_available
                )
                costs[mode] = counted_satd(ctx, SHAPE_16X8, ctx.chroma, prediction)
                costs[mode] += motion_cost(ctx, rate_tables(ctx).chroma_mode[mode])
        return leaders(costs, 4, 0, 2 * self.macroblock_margin)


def leaders(costs: Costs, count: int, shared: int, margin: int) -> int:
    """A mask of the costs within `margin` 64ths of the least; without a margin, of the least alone.

    `shared` has been left out of every cost.
    """
    least = NO_COST << 4  # with its mode in the low bits, since a branch would be a toss-up
    for mode in range(count):
        least = min(least, costs[mode] << 4 | mode)
    chosen = 1 << (least & 15)
    if margin:
        limit = (least >> 4) + (cython.cast(int64_t, (least >> 4) + shared) * margin >> 6)
        for mode in range(count):
            chosen |= (1 if costs[mode] < min(limit, NO_COST) else 0) << mode
    return chosen


def satd_16x16(ctx: MbContext, mode: int) -> int:
    buffer = cython.declare(cython.ushort[256])
    prediction = scratch(ctx, buffer, 16)
    ctx.place.kernels.predict_16x16(prediction, ctx.place.luma, mode, ctx.around.intra_available)
    return counted_satd(ctx, SHAPE_16X16, ctx.luma, prediction)
