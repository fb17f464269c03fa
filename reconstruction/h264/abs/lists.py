"""The modes that a block can send: the likeliest first, without those that predict like an earlier one."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import RANKED_LUMA, TOOL_BLOCKS, ModeList
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import chroma_mode_context
from cython.cimports.bitskip.bitstream.h264.macroblock import I_8X8, Macroblock, quadrant_of
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours, predicted_intra_mode
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP
from cython.cimports.bitskip.picture.h264.flatness import sixteenths_of_qstep
from cython.cimports.bitskip.picture.h264.intra_modes import (
    BLOCK_MODES,
    CHROMA_DC,
    allowed_block_modes,
    allowed_chroma_modes,
)
from cython.cimports.bitskip.picture.h264.ranking import NO_KEY
from cython.cimports.bitskip.picture.plane import at, plane_over
from cython.cimports.bitskip.reconstruction.h264.abs.tool_calls import Question, ToolCalls
from cython.cimports.bitskip.reconstruction.h264.intra import AVAILABLE_4X4, AVAILABLE_8X8
from cython.cimports.bitskip.reconstruction.h264.samples import Target, block_in
from cython.cimports.libc.string import memcpy

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.h264.abs.lists import (
        BANS,
        LOWEST_KEYS,
        NO_NEIGHBOUR,
        PRIORS,
        Ranking,
    )

BASE_COSTS = (12, 12, 24, 0, 0, 0, 0, 0, 0)  # by mode
RING = (8, 1, 6, 4, 5, 0, 7, 3)  # the directions by angle
SAME_MODE_BONUS, ADJACENT_MODE_BONUS = 20, 8


def start_luma_list(
    ranking: Ranking,
    list: ModeList,
    slice: SliceParameters,
    target: Target,
    mb: Macroblock,
    around: Neighbours,
    block: int,
    qp: int,
) -> None:
    """Makes the predictions of the block that starts with this 4x4 block, and finds its likeliest mode."""
    kernels, place = target.kernels, block_in(target.luma, block)
    if mb.kind == I_8X8:
        size, available = 8, AVAILABLE_8X8[around.intra_available][quadrant_of(block)]
        weigh, ranking.merge = kernels.weigh_modes_8x8, kernels.merge_modes_8x8
        kernels.predict_all_8x8(ranking.predictions, place, available)
    else:
        size, available = 4, AVAILABLE_4X4[around.intra_available][block]
        weigh, ranking.merge = kernels.weigh_modes_4x4, kernels.merge_modes_4x4
        kernels.predict_all_4x4(ranking.predictions, place, available)
    ranking.blocks = plane_over(ranking.predictions, size * size, place.depth)
    ranking.list, ranking.next, ranking.is_chroma, list.count = list, NO_KEY, False, 0
    if slice.abs_steps & TOOL_BLOCKS:
        question = cython.declare(Question)
        question.place, question.predictions, question.available = place, ranking.blocks, available
        question.x, question.y = 16 * target.x + 4 * (block & 3), 16 * target.y + (block & 12)
        question.size, question.qp = size, qp
        question.predicted_mode = predicted_intra_mode(mb, around, block)
        cython.cast(ToolCalls, slice.tool).ask(cython.address(question), list)
    if list.count or not slice.abs_steps & RANKED_LUMA:
        return
    left, top, sides = left_mode(mb, around, block), top_mode(mb, around, block), available & 15
    keys = cython.declare(cython.ushort[16])  # aliasing nothing, they are made with one vector instruction
    for mode in range(16):
        keys[mode] = (LOWEST_KEYS[mode] + PRIORS[left][mode] + PRIORS[top][mode]) | BANS[sides][mode]
    memcpy(ranking.keys, keys, cython.sizeof(keys))
    step = sixteenths_of_qstep(qp)
    ranking.limit = (step + 3) >> 2 if size == 8 else (step + 7) >> 3
    ranking.next = weigh(ranking.keys, place, available, step * size >> 4)


def left_mode(mb: Macroblock, around: Neighbours, block: int) -> int:
    if block & 3:
        return mb.intra_modes[block - 1]
    return around.left.intra_modes[block + 3] if around.available & LEFT else NO_NEIGHBOUR


def top_mode(mb: Macroblock, around: Neighbours, block: int) -> int:
    if block > 3:
        return mb.intra_modes[block - 4]
    return around.top.intra_modes[block + 12] if around.available & TOP else NO_NEIGHBOUR


def start_chroma_list(
    ranking: Ranking, list: ModeList, target: Target, around: Neighbours, chroma_qp: int
) -> None:
    """These modes all cost the same, so they keep their order."""
    allowed, depth = allowed_chroma_modes(around.intra_available), target.chroma.depth
    for mode in range(16):
        ranking.keys[mode] = NO_KEY
    for mode in range(4):
        list.contexts[mode] = chroma_mode_context(around, mode)
        if allowed >> mode & 1:
            ranking.keys[mode] = mode
            prediction = at(plane_over(ranking.predictions, 16, depth), 0, 8 * mode)
            target.kernels.predict_chroma(prediction, target.chroma, mode, around.intra_available)
    ranking.blocks = plane_over(ranking.predictions, 128, depth)
    ranking.merge = target.kernels.merge_chroma_modes
    ranking.limit = (sixteenths_of_qstep(chroma_qp) + 3) >> 2
    ranking.list, ranking.next, ranking.is_chroma, list.count = list, CHROMA_DC, True, 0


def bonus(neighbour: int, mode: int) -> int:
    if neighbour == mode:
        return SAME_MODE_BONUS
    is_adjacent = (
        neighbour in RING and mode in RING and (RING.index(neighbour) - RING.index(mode)) % 8 in (1, 7)
    )
    return ADJACENT_MODE_BONUS if is_adjacent else 0


def tabulate() -> None:
    """Keys have no sign, so a neighbour adds what it withholds of its bonus."""
    for mode in range(BLOCK_MODES):
        LOWEST_KEYS[mode] = 16 * BASE_COSTS[mode] + mode
        for neighbour in range(NO_NEIGHBOUR + 1):
            PRIORS[neighbour][mode] = 16 * (SAME_MODE_BONUS - bonus(neighbour, mode))
    for sides in range(16):
        for mode in range(16):
            BANS[sides][mode] = 0 if allowed_block_modes(sides) >> mode & 1 else NO_KEY


tabulate()
