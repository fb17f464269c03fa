"""Lets a user's Python function choose the candidate modes of each Intra 4x4 block."""

from collections.abc import Callable
from typing import Any

import numpy as np
from cython.cimports.bitskip.encoder.h264.context import MbContext
from cython.cimports.bitskip.encoder.h264.intra.decision import (
    ONLY_DC,
    IntraBlock,
    IntraDecision,
    prediction_of,
)
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.plane import Plane, at, sample

from bitskip.encoder.choices import Block, mode_mask


class BlockDecision(IntraDecision):
    """The function, for one picture; `rest` decides all else. An exception waits in `error`."""

    function: Callable[[Block], Any]
    frame: int
    error: BaseException | None

    def __init__(self, rest: IntraDecision, function: Callable[[Block], Any], frame: int) -> None:
        self.rest, self.function, self.frame = rest, function, frame
        self.joint = rest.joint

    def modes_4x4(self, ctx: MbContext, block: IntraBlock) -> int:
        modes = block.allowed & self.ask(ctx, block)
        return modes if modes else ONLY_DC

    def ask(self, ctx: MbContext, block: IntraBlock) -> int:
        if self.error is None:
            try:
                described = describe(ctx, block, self.frame)
                return mode_mask(self.function(described), described)
            except BaseException as error:  # it cannot cross compiled code
                self.error = error
        return 0


def describe(ctx: MbContext, block: IntraBlock, frame: int) -> Block:
    above = samples_of(at(block.place, 0, -1), 8, 1)[0]
    if not block.available & TOP_RIGHT:
        above[4:] = above[3]  # 8.3.1.2
    predictions = {}
    for mode in range(BLOCK_MODES):
        if block.allowed >> mode & 1:
            predictions[mode] = samples_of(prediction_of(block, mode), 4, 4)
    return Block(
        frame=frame,
        x=16 * ctx.place.x + 4 * (block.index & 3),
        y=16 * ctx.place.y + (block.index & 12),
        qp=ctx.rd.qp - qp_bd_offset(ctx.slice.depth),
        source=samples_of(block.source, 4, 4),
        above=above if block.available & TOP else None,
        left=samples_of(at(block.place, -1, 0), 1, 4)[:, 0] if block.available & LEFT else None,
        corner=sample(block.place, -1, -1) if block.available & TOP_LEFT else None,
        most_probable_mode=block.predicted_mode,
        predictions=predictions,
    )


def samples_of(plane: Plane, width: int, height: int) -> Any:
    return np.array([[sample(plane, x, y) for x in range(width)] for y in range(height)], np.int32)
