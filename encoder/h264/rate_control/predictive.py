"""Rate control that foresees the sizes of the pictures in the look-ahead, and learns from those coded."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.rate_control.interface import RateControl, most_in_flight
from bitskip.encoder.h264.rate_control.vbv import HIGHEST_QP, BufferForecast

MEMORY = 0.9  # what is left of a picture's lesson after the next of its kind


class SizeModel:
    """Of one kind of picture: bits are in proportion to complexity, and halve with so many steps of QP."""

    def __init__(self, bits_per_cost: float, halving: float) -> None:
        self.bits_per_cost, self.halving = bits_per_cost, halving  # at QP 28
        self._actual = self._expected = 0.0

    def scale(self, qp: float) -> float:
        return self.bits_per_cost * math.pow(2, (28 - qp) / self.halving)

    def learn(self, picture: Foreseen, bits: int, inertia: float) -> None:
        """A picture counts by its size, so that a run of black frames teaches nothing."""
        units = picture.complexity * math.pow(2, (28 - picture.qp) / self.halving)
        self._actual = MEMORY * self._actual + max(bits - picture.overhead, 0)
        self._expected = MEMORY * self._expected + units
        self.bits_per_cost = (self._actual + inertia) / (self._expected + inertia / self.bits_per_cost)


@dataclass
class Foreseen:
    index: int
    kind: str
    model: SizeModel
    complexity: float  # with the plan's offsets allowed for
    overhead: float  # the bits of a picture in which nothing happens
    qp: float = 0  # the usual QP that it was given

    def bits(self, qp: float) -> float:
        return self.overhead + self.complexity * self.model.scale(qp)


class PredictiveControl(RateControl):
    """By itself it holds one QP too. It raises that where the buffer of the VBV would run dry."""

    looks_ahead = True

    def __init__(self, setup: Configuration) -> None:
        super().__init__(setup)
        self.models = {
            "I": SizeModel(0.18, 7),
            "P": SizeModel(0.19, 5.5),
            "B": SizeModel(0.18, 4.5),
            "b": SizeModel(0.13, 4),
        }
        self.window: deque[Foreseen] = deque()
        self.in_flight: deque[Foreseen] = deque()
        self.is_last = False
        self.inertia = setup.macroblocks / 2 + 50  # the bits that the models' first guesses count for
        self.coded = self.spent = 0  # pictures that have a QP, and the bits of those that are known
        self._results: deque[Callable[[], int]] = deque()
        self._forecast = BufferForecast(setup.buffer) if setup.buffer else None

    def foresee(self, window: Sequence[PicturePlan], is_last: bool) -> None:
        self.window, self.is_last = deque(map(self.foreseen, window)), is_last

    def foreseen(self, plan: PicturePlan) -> Foreseen:
        assert plan.estimate
        model = self.models[plan.kind if plan.is_reference else "b"]
        complexity = plan.estimate.complexity(plan.qp_offsets) * math.pow(
            2, -self.setup.kind_offset(plan) / 6
        )
        overhead = 400 + 2 * self.setup.macroblocks if plan.kind == "I" else 80 * self.setup.slices
        return Foreseen(plan.index, plan.kind, model, complexity, overhead)

    def wanted_qp(self) -> float:
        return self.usual_qp

    def set_qp(self, plan: PicturePlan) -> None:
        while self.in_flight and self.must_wait():
            self.learn(self.in_flight.popleft(), self._results.popleft()())
        qp = self.usual_qp = self.wanted_qp()
        if self._forecast:
            qp = self._forecast.safe_qp(
                qp, [picture.bits(picture.qp) for picture in self.in_flight], self.window
            )
        picture = self.window.popleft()
        picture.qp, plan.qp = qp, qp + self.setup.kind_offset(plan)
        self.in_flight.append(picture)
        self.coded += 1

    def must_wait(self) -> bool:
        """After an I picture little is known, so it is waited for."""
        return len(self.in_flight) >= most_in_flight(self.coded) or self.in_flight[0].kind == "I"

    def learn(self, picture: Foreseen, bits: int) -> None:
        self.spent += bits
        if self._forecast:
            self._forecast.remove(bits)
        picture.model.learn(picture, bits, self.inertia)

    def expect(self, actual_bits: Callable[[], int]) -> None:
        self._results.append(actual_bits)

    def committed(self) -> float:
        """The bits of all pictures that have a QP."""
        return self.spent + sum(picture.bits(picture.qp) for picture in self.in_flight)


def qp_for(bits: float, pictures: Iterable[tuple[Foreseen, float]], lowest: float) -> float:
    """The QP at which the pictures, each counted so many times, take that many bits."""
    totals: dict[SizeModel, float] = {}
    for picture, count in pictures:
        totals[picture.model] = totals.get(picture.model, 0) + count * picture.complexity
        bits -= count * picture.overhead
    low, high = lowest, HIGHEST_QP
    for _ in range(12):
        middle = (low + high) / 2
        if sum(complexity * model.scale(middle) for model, complexity in totals.items()) > bits:
            low = middle
        else:
            high = middle
    return (low + high) / 2
