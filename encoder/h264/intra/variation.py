"""`variation`: differences between a few samples pick one block size and a handful of modes.

Lee, Kim, Sin and Chung, 2008, "Fast Intra Prediction using Pixel Variation in H.264".
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.encoder.h264.context import SIZE_4X4, SIZE_8X8, SIZE_16X16, MbContext
from cython.cimports.bitskip.encoder.h264.intra.decision import IntraBlock, IntraDecision, around_ring
from cython.cimports.bitskip.encoder.h264.intra.variation import SCORES
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import (
    DC,
    DOWN_LEFT,
    DOWN_RIGHT,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    PLANE,
    VERTICAL,
    VERTICAL_LEFT,
    VERTICAL_RIGHT,
)
from cython.cimports.bitskip.picture.plane import Plane, sample
from cython.cimports.libc.stdint import INT32_MAX
from cython.cimports.libc.stdlib import abs

from bitskip.encoder.h264.intra.thresholds import thresholds_by_qp

# In the paper's letters: a to p in the block, A to H above it, I to L on its left.
PAPERS_SCORES = (
    (DOWN_RIGHT, "Abl"),
    (DOWN_RIGHT, "Ieo"),
    (VERTICAL, "Aam"),
    (VERTICAL, "Ddp"),
    (DOWN_LEFT, "Dci"),
    (DOWN_LEFT, "Fhn"),
    (HORIZONTAL, "Iad"),
    (HORIZONTAL, "Lmp"),
)


def score_of(mode: int, letters: str) -> dict[str, int]:
    along = "ABCDEFGHIJKL".index(letters[0])
    needs = LEFT if along >= 8 else TOP_RIGHT if along >= 4 else TOP
    x, y = -1 if along >= 8 else along, along - 8 if along >= 8 else -1
    first, second = ("abcdefghijklmnop".index(letters[1]), "abcdefghijklmnop".index(letters[2]))
    return {"mode": mode, "needs": needs, "x": x, "y": y, "first": first, "second": second}


for number in range(8):
    SCORES[number] = score_of(*PAPERS_SCORES[number])


FITTED = (91, 181, 362, 512)
PARAMETERS = {
    "variation_threshold": None,  # in place of the fitted ones
    "size_rule": (1, 0, 1),  # the method's three parts, each of which can be turned off
    "rule_4x4": (1, 0, 1),
    "rule_16x16": (1, 0, 1),
    "try_most_probable": (0, 0, 1),  # the mode that costs one bit, which the paper leaves out
}


class PixelVariation(IntraDecision):
    thresholds: list[int]  # by QP'Y
    size_rule: bool
    rule_4x4: bool
    rule_16x16: bool
    try_most_probable: bool

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.thresholds = thresholds_by_qp(parameters["variation_threshold"], FITTED, depth)
        self.size_rule, self.try_most_probable = parameters["size_rule"], parameters["try_most_probable"]
        self.rule_4x4, self.rule_16x16 = parameters["rule_4x4"], parameters["rule_16x16"]

    def sizes(self, ctx: MbContext) -> int:
        if not self.size_rule:
            return IntraDecision.sizes(self, ctx)
        ctx.work.differences += 4 * (4 + 8 + 12)
        if border_variation(ctx.luma) < self.thresholds[ctx.rd.qp]:
            return SIZE_16X16
        return SIZE_4X4 | SIZE_8X8

    def modes_4x4(self, ctx: MbContext, block: IntraBlock) -> int:
        if not self.rule_4x4:
            return IntraDecision.modes_4x4(self, ctx, block)
        for number in range(8):
            ctx.work.differences += 2 if block.available & SCORES[number].needs else 0
        modes = 1 << DC | (1 << block.predicted_mode if self.try_most_probable else 0)
        mode = likeliest_direction(block.source, block.place, block.available)
        return modes if mode == DC else modes | 1 << mode | around_ring(mode, 1)

    def modes_16x16(self, ctx: MbContext, allowed: int) -> int:
        if not self.rule_16x16:
            return IntraDecision.modes_16x16(self, ctx, allowed)
        ctx.work.differences += 3 * 4
        return 1 << DC | 1 << likeliest_16x16(ctx.luma, ctx.place.luma, allowed)


def border_variation(macroblock: Plane) -> int:
    """The differences across the borders of the centred 4x4, 8x8 and 12x12 squares."""
    total = 0
    for low in range(2, 8, 2):
        high = 15 - low
        for i in range(low, high + 1):
            total += abs(sample(macroblock, i, low) - sample(macroblock, i, low - 1))
            total += abs(sample(macroblock, i, high) - sample(macroblock, i, high + 1))
            total += abs(sample(macroblock, low, i) - sample(macroblock, low - 1, i))
            total += abs(sample(macroblock, high, i) - sample(macroblock, high + 1, i))
    return total


def likeliest_direction(source: Plane, place: Plane, available: int) -> int:
    """From the two least scores. DC where no score is available."""
    best = second = cython.cast(cython.int, DC)
    least = second_least = cython.cast(cython.int, INT32_MAX)
    for number in range(8):
        score = SCORES[number]
        if available & score.needs:
            neighbour = sample(place, score.x, score.y)
            value = abs(neighbour - sample(source, score.first % 4, score.first // 4))
            value += abs(neighbour - sample(source, score.second % 4, score.second // 4))
            if value < least:
                second, second_least = best, least
                best, least = score.mode, value
            elif value < second_least:
                second, second_least = score.mode, value
    pair = 1 << best | 1 << second
    if pair == 1 << VERTICAL | 1 << DOWN_RIGHT:
        return VERTICAL_RIGHT
    if pair == 1 << HORIZONTAL | 1 << DOWN_RIGHT:
        return HORIZONTAL_DOWN
    if pair == 1 << VERTICAL | 1 << DOWN_LEFT:
        return VERTICAL_LEFT
    return best


def likeliest_16x16(source: Plane, place: Plane, allowed: int) -> int:
    vertical = horizontal = plane = 0
    for end in range(0, 16, 15):
        for far in range(0, 16, 15):
            vertical += abs(sample(place, end, -1) - sample(source, end, far))
            horizontal += abs(sample(place, -1, end) - sample(source, far, end))
    for along in range(7, 16, 8):
        plane += abs(sample(place, along, -1) - sample(source, along - 1, 0))
        plane += abs(sample(place, -1, along) - sample(source, 0, along - 1))
    best, least = cython.cast(cython.int, DC), cython.cast(cython.int, INT32_MAX)
    if allowed >> VERTICAL & 1:
        best, least = VERTICAL, vertical
    if allowed >> HORIZONTAL & 1 and horizontal < least:
        best, least = HORIZONTAL, horizontal
    if allowed >> PLANE & 1 and plane < least:
        best = PLANE
    return best
