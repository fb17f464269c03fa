"""Decides the kind of each picture. A group is an I or P picture, and the B pictures shown before it."""

from collections.abc import Iterator

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.analysis import Analysis
from bitskip.encoder.h264.planning.plan import PicturePlan

PARAMETERS = {
    "group_weight": 0.6,  # of a B picture's cost, against a P picture's
    "group_bias": 1.0,  # above 1 favours long groups
}


class Structure:
    def __init__(self, setup: Configuration, analysis: Analysis | None) -> None:
        self._setup, self._analysis = setup, analysis
        self._waiting: list[PicturePlan] = []  # in display order
        self._anchor: PicturePlan | None = None  # the last I or P picture
        self._since_idr = -1

    def __len__(self) -> int:
        return len(self._waiting)

    def admit(self, plan: PicturePlan) -> None:
        keyint = self._setup.keyint
        is_cut = plan.activity and plan.activity.is_cut and self._setup.scenecut
        self._since_idr += 1
        if is_cut or self._since_idr in (0, keyint):
            plan.kind, self._since_idr = "I", 0
        self._waiting.append(plan)

    def groups(self, drain: bool) -> Iterator[list[PicturePlan]]:
        """Those that can be decided, each in coding order."""
        longest = self._setup.bframes + 1
        while self._waiting:
            kinds = [plan.kind for plan in self._waiting[:longest]]
            if "I" not in kinds and len(kinds) < longest and not drain:
                return
            room = kinds.index("I") if "I" in kinds else len(kinds)
            length = self._length(room) if room > 1 else 1
            frames, self._waiting = self._waiting[:length], self._waiting[length:]
            yield self._group(frames)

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

    def _group(self, frames: list[PicturePlan]) -> list[PicturePlan]:
        first, last, analysis = self._anchor, frames[-1], self._analysis
        if first and last.kind == "P":
            last.before = first.index
            if analysis:
                last.estimate, last.is_fading = analysis.as_predicted(last, first)
        elif analysis:
            last.estimate = analysis.as_intra(last)
        group = [last, *self._pyramid(first, frames[:-1], last, 1)] if first else [last]
        if analysis and first:
            analysis.release([first, *frames[:-1]])
        self._anchor = last
        return group

    def _pyramid(
        self, before: PicturePlan, frames: list[PicturePlan], after: PicturePlan, layer: int
    ) -> Iterator[PicturePlan]:
        """The middle frame first, as a reference for those on both sides of it."""
        is_split = self._setup.b_pyramid and len(frames) > 1
        middle = (len(frames) - 1) // 2
        for plan in [frames[middle]] if is_split else frames:
            plan.kind, plan.layer, plan.is_reference = "B", layer, is_split
            plan.before, plan.after = before.index, after.index
            if self._analysis:
                plan.estimate = self._analysis.as_bipredicted(plan, before, after)
            yield plan
        if is_split:
            yield from self._pyramid(before, frames[:middle], frames[middle], layer + 1)
            yield from self._pyramid(frames[middle], frames[middle + 1 :], after, layer + 1)
