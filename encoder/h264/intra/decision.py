"""An intra decision narrows down what the RD search tries. Each of its answers is a set of bits.

The base class is `full`, which leaves everything. A method overrides the answers that it has an opinion on,
and the preset's own decision gives the rest.
"""

from collections.abc import Mapping
from typing import Any

from cython.cimports.bitskip.encoder.h264.context import ALL_SIZES, MbContext
from cython.cimports.bitskip.encoder.h264.intra.decision import RING_PLACES, IntraBlock
from cython.cimports.bitskip.picture.h264.intra_modes import (
    DOWN_LEFT,
    DOWN_RIGHT,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    HORIZONTAL_UP,
    VERTICAL,
    VERTICAL_LEFT,
    VERTICAL_RIGHT,
)

# The directions of Intra 4x4 in the order of their angles, as both papers draw them. DC is not on it.
RING = [
    HORIZONTAL_UP,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    DOWN_RIGHT,
    VERTICAL_RIGHT,
    VERTICAL,
    VERTICAL_LEFT,
    DOWN_LEFT,
]
for place in range(8):
    RING_PLACES[RING[place]] = place


class IntraDecision:
    rest: "IntraDecision | None"
    joint: bool

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        """There is one for each picture."""

    def sizes(self, ctx: MbContext) -> int:
        return ALL_SIZES if self.rest is None else self.rest.sizes(ctx)

    def modes_4x4(self, ctx: MbContext, block: IntraBlock) -> int:
        return block.allowed if self.rest is None else self.rest.modes_4x4(ctx, block)

    def modes_8x8(self, ctx: MbContext, block: IntraBlock) -> int:
        return block.allowed if self.rest is None else self.rest.modes_8x8(ctx, block)

    def modes_16x16(self, ctx: MbContext, allowed: int) -> int:
        return allowed if self.rest is None else self.rest.modes_16x16(ctx, allowed)

    def chroma_modes(self, ctx: MbContext, allowed: int) -> int:
        return allowed if self.rest is None else self.rest.chroma_modes(ctx, allowed)


class JointLoop(IntraDecision):
    """`joint` is `full` in JM's loop, which repeats the luma search for each chroma mode: 592 RD costs."""

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.joint = True


def around_ring(mode: int, steps: int) -> int:
    """The two modes so many steps away."""
    place = RING_PLACES[mode]
    return 1 << RING[(place + steps) % 8] | 1 << RING[(place + 8 - steps) % 8]
