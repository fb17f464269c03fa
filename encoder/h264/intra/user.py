"""Lets a user's Python function choose the candidate modes of each Intra 4x4 block."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.bitskip.encoder.h264.intra.modes import prediction_of
from cython.cimports.bitskip.encoder.h264.site import IntraBlock, Site
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES
from cython.cimports.bitskip.picture.plane import Plane, at, sample

from bitskip.encoder.choices import Block, mode_mask


class BlockDecision:
    """The function, for one picture. An exception cannot cross compiled code, so it waits in `error`."""

    function: Callable[[Block], Any]
    frame: int
    error: BaseException | None

    def __init__(self, function: Callable[[Block], Any], frame: int) -> None:
        self.function = function
        self.frame = frame


def ask_user(site: Site, block: IntraBlock) -> int:
    decision = cython.cast(BlockDecision, site.block_decision)
    if decision.error is None:
        try:
            described = describe(site, block, decision.frame)
            return mode_mask(decision.function(described), described)
        except BaseException as error:
            decision.error = error
    return 0


def describe(site: Site, block: IntraBlock, frame: int) -> Block:
    above = samples_of(at(block.place, 0, -1), 8, 1)[0]
    if not block.available & TOP_RIGHT:
        above[4:] = above[3]  # 8.3.1.2
    predictions = {}
    for mode in range(BLOCK_MODES):
        if block.allowed >> mode & 1:
            predictions[mode] = samples_of(prediction_of(block, mode), 4, 4)
    return Block(
        frame=frame,
        x=16 * site.place.x + 4 * (block.index & 3),
        y=16 * site.place.y + (block.index & 12),
        qp=site.quality.qp - 6 * (site.syntax.depth - 8),
        source=samples_of(block.source, 4, 4),
        above=above if block.available & TOP else None,
        left=samples_of(at(block.place, -1, 0), 1, 4)[:, 0] if block.available & LEFT else None,
        corner=sample(block.place, -1, -1) if block.available & TOP_LEFT else None,
        most_probable_mode=block.predicted_mode,
        predictions=predictions,
    )


def samples_of(plane: Plane, width: int, height: int) -> Any:
    return np.array([[sample(plane, x, y) for x in range(width)] for y in range(height)], np.int32)
