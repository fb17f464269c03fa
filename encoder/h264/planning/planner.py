"""The look-ahead queue. It takes each plan through the stages that fill it in, until it is due."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.planning.scene_cuts import SceneCuts
from bitskip.encoder.h264.planning.structure import Structure

if TYPE_CHECKING:
    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.planning.analysis import Analysis
    from bitskip.encoder.h264.planning.macroblock_tree import MacroblockTree
    from bitskip.encoder.h264.planning.user_choices import UserChoices
    from bitskip.encoder.h264.rate_control.interface import RateControl


class Planner:
    def __init__(self, setup: Configuration, rate_control: RateControl, user: UserChoices | None) -> None:
        self._setup, self._rate_control = setup, rate_control
        self._scene_cuts = SceneCuts() if setup.scenecut or setup.bitrate else None
        self._analysis: Analysis | None = None
        self._tree: MacroblockTree | None = None
        # Imported only where they are used, since start-up is much of a short run.
        if setup.needs_estimates:
            from bitskip.encoder.h264.planning import analysis

            self._analysis = analysis.Analysis(setup.width_in_mbs, setup.height_in_mbs, setup.weightp)
        if setup.mbtree:
            from bitskip.encoder.h264.planning import macroblock_tree

            self._tree = macroblock_tree.MacroblockTree(setup.parameters)
        self._structure = Structure(setup, self._analysis, user.accepts if user else None)
        self._groups: deque[list[PicturePlan]] = deque()
        self._times: deque[Fraction] = deque()  # the next decoding times
        self._is_first = True

    def push(self, plan: PicturePlan) -> Iterator[PicturePlan]:
        setup = self._setup
        if self._is_first:  # decoding runs ahead of display by as many pictures as may be reordered
            self._times.extend(plan.pts - back / setup.fps for back in range(setup.reordering, 0, -1))
            self._is_first = False
        self._times.append(plan.pts)
        if self._scene_cuts:
            plan.activity = self._scene_cuts.judge(plan.source)
        if self._analysis:
            self._analysis.admit(plan)
        if setup.aq_strength:
            from bitskip.encoder.h264.planning.adaptive_quantisation import aq_offsets

            plan.add_aq_offsets(aq_offsets(plan.source, setup.aq_strength, setup.parameters))
        self._structure.admit(plan)
        return self._release(drain=False)

    def drain(self) -> Iterator[PicturePlan]:
        return self._release(drain=True)

    def _release(self, drain: bool) -> Iterator[PicturePlan]:
        for group in self._structure.groups(drain):
            self._groups.append(group)
            if self._tree:
                for plan in group:
                    self._tree.admit(plan, self._rate_control.usual_qp)
        window = [plan for group in self._groups for plan in group]
        due = len(window) if drain else self._due(len(window))
        if not due:
            return
        if self._tree:
            self._tree.weigh(window, is_open=not drain)
        for plan in window if self._rate_control.looks_ahead else window[:due]:
            self._set_offsets(plan)
        self._rate_control.foresee(window, is_last=drain)
        while due:
            group = self._groups.popleft()
            due -= len(group)
            for plan in group:
                plan.dts = self._times.popleft()
                self._rate_control.set_qp(plan)
                yield plan

    def _due(self, waiting: int) -> int:
        """How many pictures have enough others behind them. They go in batches, since each pass costs."""
        lookahead, due = self._setup.lookahead, 0
        if waiting + len(self._structure) < lookahead + self._setup.batch:
            return 0
        for group in self._groups:
            if due and waiting + len(self._structure) - due < lookahead:
                break
            due += len(group)
        return due

    def _set_offsets(self, plan: PicturePlan) -> None:
        """All that sets a macroblock's QP apart from the rate control's."""
        parts = [] if plan.aq_offsets is None else [plan.aq_offsets]
        if self._tree and plan.is_reference:
            parts.append(self._tree.offsets(plan))
        plan.qp_offsets = sum(parts[1:], parts[0]) if parts else None
