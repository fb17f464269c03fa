"""`edge`: a block's Walsh-Hadamard transform tells which directions are worth trying.

Seo and Kim, 2009, "Fast Intra Mode Selection Algorithm Based on Edge Activity in Transform Domain".
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_4X4
from cython.cimports.bitskip.encoder.h264.context import MbContext, squared_error
from cython.cimports.bitskip.encoder.h264.intra.decision import (
    IntraBlock,
    IntraDecision,
    around_ring,
    prediction_of,
)
from cython.cimports.bitskip.encoder.h264.intra.edge import Activity
from cython.cimports.bitskip.picture.h264.intra_modes import (
    BLOCK_MODES,
    CHROMA_DC,
    CHROMA_HORIZONTAL,
    CHROMA_VERTICAL,
    DC,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    HORIZONTAL_UP,
    PLANE,
    VERTICAL,
    VERTICAL_LEFT,
    VERTICAL_RIGHT,
)
from cython.cimports.bitskip.picture.plane import Plane, at, sample
from cython.cimports.libc.stdint import INT32_MAX
from cython.cimports.libc.stdlib import abs
from cython.cimports.libc.string import memset

from bitskip.encoder.h264.intra.thresholds import thresholds_by_qp

FITTED_LUMA, FITTED_CHROMA = (91, 256, 512, 2896), (0, 0, 64, 64)
PARAMETERS = {"edge_luma_threshold": None, "edge_chroma_threshold": None}  # in place of the fitted ones


class EdgeActivity(IntraDecision):
    decides_luma: bool
    decides_chroma: bool
    luma_thresholds: list[int]  # by QP'Y
    chroma_thresholds: list[int]

    def __init__(
        self, parameters: Mapping[str, Any], depth: int, luma: bool = True, chroma: bool = True
    ) -> None:
        self.decides_luma, self.decides_chroma = luma, chroma
        self.luma_thresholds = thresholds_by_qp(parameters["edge_luma_threshold"], FITTED_LUMA, depth)
        self.chroma_thresholds = thresholds_by_qp(parameters["edge_chroma_threshold"], FITTED_CHROMA, depth)

    def modes_4x4(self, ctx: MbContext, block: IntraBlock) -> int:
        if not self.decides_luma:
            return IntraDecision.modes_4x4(self, ctx, block)
        ctx.work.transforms += 1
        closest = closest_direction(ctx, block)
        further = further_modes(edge_activity(block.source, 4), closest, self.luma_thresholds[ctx.rd.qp])
        return 1 << closest | 1 << block.predicted_mode | 1 << DC | further

    def chroma_modes(self, ctx: MbContext, allowed: int) -> int:
        if not self.decides_chroma:
            return IntraDecision.chroma_modes(self, ctx, allowed)
        ctx.work.transforms += 2 * 4
        cb, cr = edge_activity(ctx.chroma, 8), edge_activity(at(ctx.chroma, 8, 0), 8)
        return chroma_rule(cb, cr, self.chroma_thresholds[ctx.rd.qp])


def ac_sum(values: cython.p_int, size: int) -> int:
    """The absolute Walsh-Hadamard coefficients of 4 or 8 values, without DC."""
    span = 1
    while span < size:
        for i in range(size):
            if not i & span:
                values[i], values[i + span] = values[i] + values[i + span], values[i] - values[i + span]
        span *= 2
    total = 0
    for i in range(1, size):
        total += abs(values[i])
    return total


def edge_activity(block: Plane, size: int) -> Activity:
    """The sums down the left column, along the top row and along the diagonal of the block's transform.

    Those coefficients are the 1-D transforms of the sums of the samples by y, by x and by x XOR y.
    """
    sums = cython.declare(cython.int[24])
    memset(sums, 0, cython.sizeof(sums))
    for y in range(size):
        for x in range(size):
            value = sample(block, x, y)
            sums[y] += value
            sums[8 + x] += value
            sums[16 + (x ^ y)] += value
    return Activity(
        horizontal=ac_sum(sums, size), vertical=ac_sum(sums + 8, size), diagonal=ac_sum(sums + 16, size)
    )


def closest_direction(ctx: MbContext, block: IntraBlock) -> int:
    """The paper's MSSD, or DC where no direction is available."""
    closest, least = cython.cast(cython.int, DC), cython.cast(cython.int, INT32_MAX)
    for mode in range(BLOCK_MODES):
        if mode != DC and block.allowed >> mode & 1:
            ssd = squared_error(ctx, SHAPE_4X4, block.source, prediction_of(block, mode))
            ctx.work.ssds += 1
            if ssd < least:
                closest, least = mode, ssd
    return closest


def further_modes(activity: Activity, closest: int, threshold: int) -> int:
    """The less the activity agrees with the closest direction, the further from it the search looks."""
    total = activity.horizontal + activity.vertical + activity.diagonal
    if total < threshold or closest == DC:
        return 0
    own = activity.diagonal if closest not in (VERTICAL, HORIZONTAL) else 0
    if closest in (VERTICAL, VERTICAL_RIGHT, VERTICAL_LEFT):
        own += activity.vertical
    elif closest in (HORIZONTAL, HORIZONTAL_DOWN, HORIZONTAL_UP):
        own += activity.horizontal
    others = total - own
    if 2 * others <= own:
        return 0
    if others <= 2 * own:
        return around_ring(closest, 1)
    return around_ring(closest, 2) | around_ring(closest, 3)


def chroma_rule(cb: Activity, cr: Activity, threshold: int) -> int:
    horizontal, vertical = cb.horizontal + cr.horizontal, cb.vertical + cr.vertical
    diagonal = cb.diagonal + cr.diagonal
    if (horizontal + vertical + diagonal + 1) >> 1 < threshold:
        return 1 << CHROMA_DC
    if horizontal >= max(vertical, diagonal):
        return 1 << CHROMA_DC | 1 << CHROMA_HORIZONTAL
    return 1 << CHROMA_DC | (1 << CHROMA_VERTICAL if vertical >= diagonal else 1 << PLANE)
