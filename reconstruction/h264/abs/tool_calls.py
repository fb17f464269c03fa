"""Asks a user's tool about a block. Encoder and decoder ask the same, in the same way."""

from __future__ import annotations

from importlib import import_module
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import ModeList, rank_context
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES, DC, allowed_block_modes
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import clip1, sample, set_sample
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.h264.abs.tool_calls import TOOL_LEAD, Question

    from bitskip.picture.memory import Array
    from bitskip.picture.tool import Tool, ToolBlock


class ToolCalls:
    """An exception cannot cross compiled code, so it waits in `error`, and the tool is asked no more."""

    intra_modes: Any
    predict: Any
    checks: Any
    array: Any
    sample_type: Any
    error: BaseException | None

    def __init__(self, tool: Tool) -> None:
        # Streams without a tool need not load these.
        self.checks, numpy = import_module("bitskip.picture.tool"), import_module("numpy")
        self.array, self.sample_type = numpy.ndarray, numpy.dtype("int32")
        methods = self.checks.methods_of(tool)
        self.intra_modes = tool.intra_modes if "intra_modes" in methods else None
        self.predict = tool.predict if "predict" in methods else None

    def ask(self, question: Question, list: ModeList) -> None:
        if self.error is not None:
            return
        try:
            block = self.describe(question)
            is_changed = self.predict is not None and self.replace_predictions(question, block)
            if self.intra_modes is not None:
                allowed = allowed_block_modes(question.available)
                self.fill_list(list, allowed, self.describe(question) if is_changed else block)
        except BaseException as error:
            self.error = error

    def describe(self, question: Question) -> ToolBlock:
        """Its arrays are views of one, with a layer for each mode and one for the neighbours."""
        size, place, available = question.size, question.place, question.available
        area, allowed = size * size, allowed_block_modes(available)
        samples = cython.declare(cython.int[10 * 64])
        values = cython.declare(cython.p_int, samples)
        memset(values, 0, (BLOCK_MODES + 1) * area * cython.sizeof(cython.int))
        for mode in range(BLOCK_MODES):
            if allowed >> mode & 1:
                for i in range(area):
                    values[mode * area + i] = sample(question.predictions, i, mode)
        values += BLOCK_MODES * area
        if available & TOP:
            for x in range(2 * size):
                values[x] = sample(place, x if available & TOP_RIGHT else min(x, size - 1), -1)
        if available & LEFT:
            for y in range(size):
                values[2 * size + y] = sample(place, -1, y)
        data = cython.cast(cython.p_char, samples)[: (BLOCK_MODES + 1) * area * cython.sizeof(cython.int)]
        layers: Array = self.array((BLOCK_MODES + 1, size, size), self.sample_type, data)  # read only
        edge, predictions = layers[BLOCK_MODES].ravel(), {}
        for mode in range(BLOCK_MODES):
            if allowed >> mode & 1:
                predictions[mode] = layers[mode]
        block: ToolBlock = self.checks.ToolBlock(
            size,
            question.x,
            question.y,
            question.qp - qp_bd_offset(place.depth),
            place.depth,
            edge[: 2 * size] if available & TOP else None,
            edge[2 * size : 3 * size] if available & LEFT else None,
            sample(place, -1, -1) if available & TOP_LEFT else None,
            question.predicted_mode,
            MappingProxyType(predictions),
        )
        return block

    def replace_predictions(self, question: Question, block: ToolBlock) -> bool:
        is_changed, depth = False, question.place.depth
        for mode in block.predictions:
            if (answer := self.predict(block, mode)) is not None:
                samples = self.checks.checked_prediction(answer, block, mode)
                values, row = cython.cast(cython.p_int, address_of(samples)), cython.cast(cython.int, mode)
                for i in range(question.size * question.size):
                    set_sample(question.predictions, i, row, clip1(values[i], depth))
                is_changed = True
        return is_changed

    def fill_list(self, list: ModeList, allowed: int, block: ToolBlock) -> int:
        """Without repeats, and without modes that lack their neighbours. If that leaves none, it is DC."""
        if (answer := self.intra_modes(block)) is None:
            return 0
        for entry in answer if is_plain_list(answer) else self.checks.checked_modes(answer, block):
            mode = cython.cast(cython.int, entry)
            if allowed >> mode & 1:
                allowed ^= 1 << mode
                list.modes[list.count] = mode
                list.count += 1
        if not list.count:
            list.modes[0], list.count = DC, 1
        for rank in range(list.count):
            list.contexts[rank] = rank_context(rank, list.count - 1 - rank, TOOL_LEAD)
        return 0


def is_plain_list(answer: Any) -> bool:
    """The usual answer, which needs no more checks."""
    if type(answer) is not list:
        return False
    for entry in answer:
        if type(entry) is not int or not 0 <= entry < BLOCK_MODES:
            return False
    return True
