"""Rate control without a look-ahead: a QP for each picture, so that the stream stays near the rate.

The length of the clip is not known, so the aim is to be on the rate at every frame from the hundredth on.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.planning.scene_cuts import Activity
from bitskip.encoder.h264.rate_control.interface import RateControl, most_in_flight

SETTLED = 100  # frames after which the rate must hold
TOLERANCE = 0.02  # of all bits so far: what one picture may not push the error beyond
RESERVE = 0.01  # of all bits so far: kept unspent for the next I picture
CUT_DOUBT = 1.3  # how much more than planned a new scene may well cost
REFINEMENT = 1.8  # what improving a picture costs, against having coded it better at once
INTER_SHARE = 0.2  # a new scene's inter activity, against its intra activity, until it is seen


@dataclass
class SizeModel:
    """Bits are proportional to activity, and halve with every so many steps of QP."""

    bits_per_activity: float  # at QP 28
    halving: float
    overhead: int  # what even a flat picture costs

    def bits(self, activity: float, qp: float) -> float:
        return self.overhead + self.bits_per_activity * activity * float(2 ** ((28 - qp) / self.halving))


@dataclass(frozen=True)
class Planned:
    model: SizeModel
    activity: float
    qp: int
    refinement: float

    @property
    def bits(self) -> float:
        return self.model.bits(self.activity, self.qp) + self.refinement


class StreamingRate(RateControl):
    def __init__(self, setup: Configuration) -> None:
        super().__init__(setup)
        assert setup.bitrate
        self._budget, self._keyint, self._since_idr = 1000 * setup.bitrate / setup.fps, setup.keyint, 0
        self._qps = range(setup.lowest_qp, 52)
        self._intra, self._inter = SizeModel(0.5, 7.5, 300 + 7 * setup.macroblocks), SizeModel(0.4, 5.5, 100)
        self._in_flight: deque[Planned] = deque()
        self._results: deque[Callable[[], int]] = deque()
        self._spent = self._frames = self._last_qp = 0
        self._follows_cut = False
        self._usual_inter = 0.0  # activity
        self._reference_qp = 0.0  # that the reference picture looks as good as

    def set_qp(self, plan: PicturePlan) -> None:
        assert plan.activity
        self._since_idr = 0 if plan.kind == "I" else self._since_idr + 1
        plan.qp = self.usual_qp = self._choose_qp(plan.activity, self._since_idr)

    def _choose_qp(self, activity: Activity, since_idr: int) -> int:
        """The QP of the next picture, which is intra when `since_idr` is 0."""
        # A new scene is the hardest to predict, so its first picture is waited for.
        while len(self._in_flight) >= (1 if self._follows_cut else most_in_flight(self._frames)):
            self._learn(self._in_flight.popleft(), self._results.popleft()())
        debt = self._spent + sum(other.bits for other in self._in_flight) - self._frames * self._budget
        reserve = RESERVE * self._frames * self._budget if self._keyint != 1 else 0
        is_new_scene = self._follows_cut = activity.is_cut or self._frames == 0
        if is_new_scene:
            self._usual_inter = INTER_SHARE * activity.intra
        else:
            self._usual_inter += (activity.inter - self._usual_inter) / 4

        is_intra = is_new_scene or since_idr == 0
        lowest, highest = (self._qps[0], 51) if is_new_scene else self._steady_range(debt)
        plans = [self._plan(activity, is_intra, qp) for qp in self._qps if qp >= lowest]
        wanted = min(
            (plan for plan in plans if plan.qp <= highest),
            key=lambda plan: abs(debt + reserve + self._outcome(plan, activity, since_idr)),
        )
        chosen = self._within_allowance(plans, wanted, debt)
        self._commit(chosen, activity, is_intra)
        return chosen.qp

    def expect(self, actual_bits: Callable[[], int]) -> None:
        self._results.append(actual_bits)

    def _within_allowance(self, plans: list[Planned], wanted: Planned, debt: float) -> Planned:
        """The plan nearest to the one wanted that keeps the error in bounds, or else brings it back."""
        most = max(self._allowance() - debt + self._budget, 0.6 * self._budget)
        if self._follows_cut:
            most /= CUT_DOUBT
        least = min(-self._allowance() - debt + self._budget, 1.5 * self._budget)
        affordable = [plan for plan in plans if plan.bits <= most] or plans[-1:]
        large_enough = [plan for plan in affordable if plan.bits >= least] or affordable[:1]
        return min(large_enough, key=lambda plan: abs(plan.qp - wanted.qp))

    def _steady_range(self, debt: float) -> tuple[int, int]:
        """Within a scene the quality moves slowly. A costly step down must be measured before the next."""
        step = 3 if self._frames < 8 or abs(debt) > self._allowance() else 1
        must_wait = debt > -self._allowance() and any(
            plan.refinement > self._budget for plan in self._in_flight
        )
        return self._last_qp - (0 if must_wait else step), self._last_qp + 2 * step

    def _plan(self, activity: Activity, is_intra: bool, qp: int) -> Planned:
        if is_intra:
            return Planned(self._intra, activity.intra, qp, 0)
        # Below the reference's QP, even what stands still is coded again.
        better, present = (self._intra.bits(activity.intra, at) for at in (qp, self._reference_qp))
        return Planned(self._inter, activity.inter, qp, REFINEMENT * max(better - present, 0))

    def _outcome(self, plan: Planned, activity: Activity, since_idr: int) -> float:
        """What this picture and those expected after it would overspend, all at its QP."""
        later = max(SETTLED - 20 - self._frames, 16, min(self._frames // 8, 100))
        intra_count = (since_idr + later) // self._keyint if self._keyint else 0
        bits = plan.bits + intra_count * self._intra.bits(activity.intra, plan.qp)
        bits += (later - intra_count) * self._inter.bits(self._usual_inter, plan.qp)
        return bits - (1 + later) * self._budget

    def _allowance(self) -> float:
        """How far off the rate the stream may be. Early on there is time to pay more back."""
        time_to_repay = max(SETTLED - 20 - self._frames, 0)
        return (TOLERANCE * max(self._frames, SETTLED) + time_to_repay / 2) * self._budget

    def _commit(self, plan: Planned, activity: Activity, is_intra: bool) -> None:
        renewed = 1 if is_intra or plan.qp < self._reference_qp else activity.inter / activity.intra
        self._reference_qp += renewed * (plan.qp - self._reference_qp)
        self._in_flight.append(plan)
        self._frames += 1
        self._last_qp = plan.qp

    def _learn(self, plan: Planned, bits: int) -> None:
        """A picture counts by its size, so that a run of black frames teaches nothing."""
        self._spent += bits
        inertia = self._budget * min(self._frames / 4, 3)
        # Refinement and overhead say nothing about activity.
        blame = 1 - (plan.refinement + plan.model.overhead) / plan.bits
        plan.model.bits_per_activity *= ((inertia + bits) / (inertia + plan.bits)) ** blame
