"""The objects that decide one picture. Each is new, so what it remembers cannot depend on threads."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.encoder.methods import class_named, method_named
from bitskip.reconstruction.h264.abs.tool_calls import ToolCalls

if TYPE_CHECKING:
    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.planning.plan import PicturePlan

CAVLC_RATES = ("bitskip.encoder.h264.rates.cavlc", "CavlcRates")
CABAC_RATES = ("bitskip.encoder.h264.rates.cabac", "CabacRates")


class Toolkit:
    def __init__(self, setup: Configuration, plan: PicturePlan) -> None:
        self.parameters = setup.parameters_of(plan.kind)
        self.rates = class_named(*(CABAC_RATES if setup.cabac else CAVLC_RATES))()
        self.intra_decision, self.motion_search, self.inter_decision = (
            method_named(option, getattr(setup.preset, option)).make(self.parameters, setup.depth)
            for option in ("intra_decision", "me", "inter_decision")
        )
        if rest := setup.preset.intra_rest:
            self.intra_decision.rest = method_named("intra_decision", rest).make(self.parameters, setup.depth)
        self.intra_decision.joint |= setup.options.joint_loop
        if (vectors := plan.choices.vectors) is not None:
            from bitskip.encoder.h264.motion.user import GivenVectors

            self.motion_search = GivenVectors(
                self.motion_search, vectors, plan.choices.vector_use, setup.macroblocks
            )
        if function := setup.options.block_decision:
            from bitskip.encoder.h264.intra.user import BlockDecision

            self.intra_decision = BlockDecision(self.intra_decision, function, plan.index)
        self.tool_calls = ToolCalls(setup.options.tool) if setup.options.tool else None

    def raise_errors(self) -> None:
        """Those of a user's function, which cannot cross compiled code."""
        for caller in (self.tool_calls, self.intra_decision):
            if error := getattr(caller, "error", None):
                raise error
