"""Macroblock-tree: a block is coded finer the more of the later pictures inherit its errors."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from bitskip.encoder.h264.planning import propagation
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.picture.memory import Array

PARAMETERS = {
    "tree_strength": (1.9, 0.0, 6.0),  # steps of QP for each doubling of what depends on a block
    "tree_power": 1.0,
    "tree_knee": 0.05,  # the residual, in quantiser steps, of which half is taken to be coded
    "tree_bipred": (0.5, 0.0, 1.0),  # the share that each of two references gets
    "tree_tail": 20.0,  # how many pictures are taken to follow the window
}


class MacroblockTree:
    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self._parameters = parameters

    def admit(self, plan: PicturePlan, qp: float) -> None:
        """Once it has its estimate. `qp` is about what a block without offsets will get."""
        step, given = 0.625 * math.pow(2, qp / 6), self._parameters
        propagation.set_shares(plan.estimate, plan.aq_offsets, step, given["tree_power"], given["tree_knee"])

    def weigh(self, window: Sequence[PicturePlan], is_open: bool) -> None:
        """Goes through the plans against coding order. If `is_open`, more frames are to come."""
        estimates = {plan.index: plan.estimate for plan in window}
        last = max(estimates) if is_open else None
        for plan in window:
            if plan.is_reference:
                propagation.forget(plan.estimate, self._parameters["tree_tail"] if plan.index == last else 0)
        for plan in reversed(window):
            before, after = (
                None if index is None else estimates.get(index) for index in (plan.before, plan.after)
            )
            if before or after:
                propagation.propagate(plan.estimate, before, after, self._parameters["tree_bipred"])

    def offsets(self, plan: PicturePlan) -> Array:
        return propagation.importance_offsets(plan.estimate, self._parameters["tree_strength"])
