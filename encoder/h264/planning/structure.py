"""Decides the kind of each picture. A group is an I or P picture, and the B pictures shown before it."""

import math
from collections.abc import Callable, Iterator

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.analysis import Analysis
from bitskip.encoder.h264.planning.plan import PicturePlan

# A group grows while prediction across it leaves less than a share of the intra cost. That share starts at
# `group_share`, and falls by `group_step` each time the length doubles.
PARAMETERS = {"group_share": 0.98, "group_step": 0.1}
NOISE_GROWTH = 1.03  # what grows less than this with the distance is noise, which B pictures average out


class Structure:
    def __init__(
        self,
        setup: Configuration,
        analysis: Analysis | None,
        accepts: Callable[[list[PicturePlan]], bool] | None,
    ) -> None:
        """`accepts` sees each group before it is final, and may change what its plans want to be."""
        self._setup, self._analysis, self._accepts = setup, analysis, accepts
        self._waiting: list[PicturePlan] = []  # in display order
        self._anchor: PicturePlan | None = None  # the last I or P picture
        self._idr_index = 0  # of the last I picture

    def __len__(self) -> int:
        return len(self._waiting)

    def admit(self, plan: PicturePlan) -> None:
        self._waiting.append(plan)

    def groups(self, drain: bool) -> Iterator[list[PicturePlan]]:
        """Those that can be decided, each in coding order."""
        longest = self._setup.bframes + 1
        while self._waiting:
            self._place_idrs()
            kinds = [plan.kind for plan in self._waiting[:longest]]
            if "I" not in kinds and len(kinds) < longest and not drain:
                return
            frames = self._waiting[: self._wanted_length(kinds.index("I") if "I" in kinds else len(kinds))]
            group = frames[-1:]
            if self._anchor:
                group += self._pyramid(self._anchor, frames[:-1], frames[-1], 1)
            if not self._accepts or self._accepts(frames):
                del self._waiting[: len(frames)]
                self._settle(group)
                yield group

    def _place_idrs(self) -> None:
        """The other waiting frames start as P pictures. No wish puts off an I picture of keyint."""
        latest = self._idr_index
        for plan in self._waiting:
            is_cut = plan.activity and plan.activity.is_cut and self._setup.scenecut and not plan.wanted_kind
            if is_cut or plan.wanted_kind == "I" or plan.index - latest == self._setup.keyint:
                latest = plan.index
            plan.kind = "I" if plan.index == latest else "P"
            plan.layer, plan.is_reference, plan.before, plan.after = 0, True, None, None

    def _wanted_length(self, room: int) -> int:
        """It ends at a frame that wants to be a P picture, and where there is room, not at a B picture."""
        wanted = [plan.wanted_kind for plan in self._waiting[:room]]
        room = wanted.index("P") + 1 if "P" in wanted else room
        length = self._length(room) if room > 1 else 1
        while length < room and wanted[length - 1] == "B":
            length += 1
        return length

    def _length(self, room: int) -> int:
        if not self._analysis or not self._setup.b_adapt:
            return room
        assert self._anchor
        length, given = 1, self._setup.parameters
        estimate, _ = self._analysis.as_predicted(self._waiting[0], self._anchor)
        while length < room:
            longer, near_cost = min(2 * length, room), estimate.cost  # these searches serve the pyramid too
            estimate, _ = self._analysis.as_predicted(self._waiting[longer - 1], self._anchor)
            share = given["group_share"] - given["group_step"] * math.log2(longer)
            if estimate.cost > max(share * estimate.intra_cost, NOISE_GROWTH * near_cost):
                break
            length = longer
        return length

    def _settle(self, group: list[PicturePlan]) -> None:
        first, last, analysis = self._anchor, group[0], self._analysis
        if first and last.kind == "P":
            last.before = first.index
            if analysis:
                last.estimate, last.is_fading = analysis.as_predicted(last, first)
        else:
            self._idr_index = last.index
            if analysis:
                last.estimate = analysis.as_intra(last)
        if analysis and first:
            plans: dict[int | None, PicturePlan] = {plan.index: plan for plan in (first, *group)}
            for plan in group[1:]:
                plan.estimate = analysis.as_bipredicted(plan, plans[plan.before], plans[plan.after])
            analysis.release([first, *group[1:]])
        self._anchor = last

    def _pyramid(
        self, before: PicturePlan, frames: list[PicturePlan], after: PicturePlan, layer: int
    ) -> Iterator[PicturePlan]:
        """The middle frame first, as a reference for those on both sides of it."""
        is_split = self._setup.b_pyramid and len(frames) > 1
        middle = (len(frames) - 1) // 2
        for plan in [frames[middle]] if is_split else frames:
            plan.kind, plan.layer, plan.is_reference = "B", layer, is_split
            plan.before, plan.after = before.index, after.index
            yield plan
        if is_split:
            yield from self._pyramid(before, frames[:middle], frames[middle], layer + 1)
            yield from self._pyramid(frames[middle], frames[middle + 1 :], after, layer + 1)
