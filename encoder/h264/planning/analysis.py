"""Estimates what a picture costs when it predicts from one other or two. No search is run twice."""

from collections.abc import Iterable

from bitskip.encoder.h264.planning import fades
from bitskip.encoder.h264.planning.estimate import Estimate
from bitskip.encoder.h264.planning.half_picture import HalfPicture
from bitskip.encoder.h264.planning.motion_field import MotionField
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.planning.variance import moments

FADE_GAIN = 0.9  # what weights must bring the cost down to


class Analysis:
    def __init__(self, width_in_mbs: int, height_in_mbs: int, finds_fades: bool) -> None:
        self._size, self._finds_fades = (width_in_mbs, height_in_mbs), finds_fades
        self._spare: list[HalfPicture] = []
        self._fields: dict[tuple[int, int], MotionField] = {}  # by the indices of a picture and its reference
        self._predicted: dict[tuple[int, int], tuple[Estimate, bool]] = {}
        self._last_of: dict[int, MotionField] = {}
        self._latest: MotionField | None = None

    def admit(self, plan: PicturePlan) -> None:
        plan.half = self._half_picture()
        plan.half.load(plan.source)
        if self._finds_fades:
            plan.moments = moments(plan.source)

    def release(self, plans: Iterable[PicturePlan]) -> None:
        """Of pictures that nothing more will be estimated from."""
        for plan in plans:
            assert plan.half
            self._spare.append(plan.half)
            plan.half = None
            self._last_of.pop(plan.index, None)
        self._fields = {key: field for key, field in self._fields.items() if key[0] > plan.index}
        self._predicted = {key: found for key, found in self._predicted.items() if key[0] > plan.index}

    def as_intra(self, plan: PicturePlan) -> Estimate:
        return Estimate(plan.half)

    def as_predicted(self, plan: PicturePlan, before: PicturePlan) -> tuple[Estimate, bool]:
        """Also says whether it is best predicted with explicit weights."""
        if (key := (plan.index, before.index)) not in self._predicted:
            plain, faded = Estimate(plan.half, self._field(plan, before)), self._with_weights(plan, before)
            self._predicted[key] = (
                (faded, True) if faded and faded.cost < FADE_GAIN * plain.cost else (plain, False)
            )
        return self._predicted[key]

    def as_bipredicted(self, plan: PicturePlan, before: PicturePlan, after: PicturePlan) -> Estimate:
        estimate = Estimate(plan.half, self._field(plan, before))
        estimate.add_backward(plan.half, before.half, after.half, self._field(plan, after))
        return estimate

    def _with_weights(self, plan: PicturePlan, before: PicturePlan) -> Estimate | None:
        if not self._finds_fades or not fades.may_fade(plan.moments, before.moments):
            return None
        weight, offset = fades.weight_between(plan.moments[0], before.moments[0])
        assert plan.half
        undone = self._half_picture()
        undone.load_weighted(plan.half, fades.undoing_table(weight, offset))
        field = MotionField(undone, before.half, plan.index - before.index, self._field(plan, before))
        self._spare.append(undone)
        return Estimate(plan.half, field, weight / fades.UNIT)

    def _half_picture(self) -> HalfPicture:
        return self._spare.pop() if self._spare else HalfPicture(*self._size)

    def _field(self, plan: PicturePlan, other: PicturePlan) -> MotionField:
        if (key := (plan.index, other.index)) not in self._fields:
            field = MotionField(plan.half, other.half, key[0] - key[1], self._seed(*key))
            self._fields[key] = self._last_of[plan.index] = self._latest = field
        return self._fields[key]

    def _seed(self, index: int, other: int) -> MotionField | None:
        """The picture's own latest field, or else that of the picture half way, or else any."""
        return self._last_of.get(index) or self._last_of.get((index + other) // 2) or self._latest
