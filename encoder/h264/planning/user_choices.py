"""Fills in plans with what a user's `frame_decision` returns.

A function of one argument is asked as its frame arrives. One that also takes a `PictureInfo` is asked once
the frame's group is laid out, since only then is it known which pictures are B pictures.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bitskip.encoder.choices import PictureInfo
from bitskip.encoder.frame_decision import FrameDecision

if TYPE_CHECKING:
    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.planning.plan import PicturePlan
    from bitskip.encoder.h264.rate_control.interface import RateControl
    from bitskip.picture.frame import Frame


class UserChoices:
    def __init__(self, function: Callable[..., Any], setup: Configuration, rate_control: RateControl) -> None:
        kinds = "I" if setup.keyint == 1 else "IPB" if setup.bframes else "IP"
        self._decision = FrameDecision(function, setup.options, kinds)
        self._setup, self._rate_control = setup, rate_control
        self._unasked: dict[int, Frame] = {}

    def admit(self, plan: PicturePlan, frame: Frame) -> None:
        if not self._decision.takes_info:
            self._ask(plan, frame, None)
        elif self._setup.bframes:  # the caller may have reused its arrays by then
            self._unasked[plan.index] = replace(frame, y=frame.y.copy(), u=frame.u.copy(), v=frame.v.copy())
        else:
            self._unasked[plan.index] = frame

    def accepts(self, plans: Iterable[PicturePlan]) -> bool:
        """Of a group, in display order. False at the first whose kind the function changes."""
        for plan in plans:
            if (frame := self._unasked.pop(plan.index, None)) is not None:
                qp = self._rate_control.usual_qp + self._setup.kind_offset(plan)
                self._ask(plan, frame, PictureInfo(index=plan.index, kind=plan.kind, qp=qp))
                plan.wanted_kind = plan.wanted_kind or plan.kind  # so that what it was told stays true
                if plan.wanted_kind != plan.kind:
                    return False
        return True

    def _ask(self, plan: PicturePlan, frame: Frame, info: PictureInfo | None) -> None:
        plan.choices = self._decision.ask(frame, info)
        plan.wanted_kind = plan.choices.kind
        if plan.choices.qp_offsets is not None:
            plan.add_aq_offsets(plan.choices.qp_offsets)
