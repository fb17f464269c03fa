"""One-pass rate control: a QP for each picture, so that the stream so far stays near the bit rate.

The length of the clip is not known, so the aim is to be on the rate at every frame from the hundredth on.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from bitskip.encoder.h264.lookahead import Activity

SETTLED = 100  # frames after which the rate must hold
TOLERANCE = 0.03  # of all bits so far: what one picture may not push the error beyond
FEEDBACK_LAG = 4  # pictures that may be in flight. Fixed, so that the thread count cannot change the stream
QP_STEP = 2

# By whether a picture is intra: the QP change that halves its size, and a first guess of its bits for one
# unit of activity at REFERENCE_QP.
HALVING = {True: 7.5, False: 5.5}
FIRST_GUESS = {True: 1.5, False: 0.8}
REFERENCE_QP = 28


@dataclass(frozen=True)
class Planned:
    intra: bool
    activity: float
    qp: int


class RateControl:
    def __init__(self, bits_per_frame: float, keyint: int, lowest_qp: int) -> None:
        self._budget = bits_per_frame
        self._keyint = keyint
        self._qps = range(lowest_qp, 52)
        self._in_flight: deque[Planned] = deque()
        self._results: deque[Callable[[], int]] = deque()
        self._bits_per_activity = dict(FIRST_GUESS)
        self._measured = {True: 0, False: 0}
        self._usual_activity: dict[bool, float] = {}
        self._spent = 0
        self._frames = 0
        self._last_qp: int | None = None

    def choose_qp(self, activity: Activity, since_idr: int) -> int:
        """The QP of the next picture, which is intra when `since_idr` is 0."""
        while len(self._in_flight) >= min(FEEDBACK_LAG, 1 + self._frames // 4):
            self._learn(self._in_flight.popleft(), self._results.popleft()())
        intra = since_idr == 0
        own = activity.intra if intra else activity.inter
        self._note_activity(activity, intra)
        expected = sum(self._bits(other.intra, other.activity, other.qp) for other in self._in_flight)
        debt = self._spent + expected - self._frames * self._budget

        qp = self._steady_qp(self._usual_activity[intra], since_idr, debt)
        if self._last_qp is not None:
            step = QP_STEP if self._frames > 8 and abs(debt) < self._allowance() / 2 else 2 * QP_STEP
            qp = min(max(qp, self._last_qp - step), self._last_qp + step)
        while qp < self._qps[-1] and debt + self._bits(intra, own, qp) - self._budget > self._allowance():
            qp += 1

        self._in_flight.append(Planned(intra, own, qp))
        self._frames += 1
        self._last_qp = qp
        return qp

    def expect(self, actual_bits: Callable[[], int]) -> None:
        """Takes the function that waits for the picture just planned and gives its size."""
        self._results.append(actual_bits)

    def _steady_qp(self, activity: float, since_idr: int, debt: float) -> int:
        """The one QP at which this picture and those expected after it would clear the debt."""
        horizon = max(SETTLED - 20 - self._frames, 16, min(self._frames // 8, 100))
        coming_idr = (since_idr + horizon - 1) // self._keyint if self._keyint else 0
        coming = {True: coming_idr, False: horizon - 1 - coming_idr}

        def miss(qp: int) -> float:
            later = sum(
                count * self._bits(kind, self._usual_activity[kind], qp) for kind, count in coming.items()
            )
            return abs(self._bits(since_idr == 0, activity, qp) + later + debt - horizon * self._budget)

        return min(self._qps, key=miss)

    def _allowance(self) -> float:
        """How far ahead of the rate the stream may be. Early on there is time to pay more back."""
        time_to_repay = max(SETTLED - 20 - self._frames, 0)
        return (TOLERANCE * max(self._frames, SETTLED) + time_to_repay / 2) * self._budget

    def _bits(self, intra: bool, activity: float, qp: int) -> float:
        return self._bits_per_activity[intra] * activity * math.pow(2, (REFERENCE_QP - qp) / HALVING[intra])

    def _note_activity(self, activity: Activity, intra: bool) -> None:
        usual = self._usual_activity
        usual[True] = activity.intra
        if self._frames == 0:
            usual[False] = activity.intra / 5
        elif not intra:
            usual[False] += (activity.inter - usual[False]) / min(self._frames, 4)

    def _learn(self, picture: Planned, bits: int) -> None:
        self._spent += bits
        self._measured[picture.intra] += 1
        weight = 1 / min(self._measured[picture.intra], 2 if picture.intra else 4)
        predicted = self._bits(picture.intra, picture.activity, picture.qp)
        self._bits_per_activity[picture.intra] *= 1 + weight * (bits / predicted - 1)
