"""Decides the kind of each picture. A group is an I or P picture, and the B pictures shown before it."""

from collections.abc import Callable, Iterator

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.analysis import Analysis
from bitskip.encoder.h264.planning.plan import PicturePlan

PARAMETERS = {
    "group_weight": 0.6,  # of a B picture's cost, against a P picture's
    "group_bias": 1.0,  # above 1 favours long groups
}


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
        """Doubles it for as long as one long group promises to cost less than two short ones."""
        if not self._analysis or not self._setup.b_adapt:
            return room
        assert self._anchor
        analysis, first, given = self._analysis, self._anchor, self._setup.parameters
        length = 1
        while length < room:
            longer = min(2 * length, room)
            middle, last = self._waiting[longer // 2 - 1], self._waiting[longer - 1]
            apart = analysis.cost_from(middle, first) + analysis.cost_from(middle, last)
            between = analysis.as_bipredicted(middle, first, last).cost
            if (
                analysis.cost_from(last, first) + given["group_weight"] * between
                > given["group_bias"] * apart
            ):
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
