"""One pass at an average bit rate: the QP that would spend what is left evenly over what can be foreseen."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.rate_control.predictive import Foreseen, PredictiveControl, qp_for

SHORTEST_SECONDS = 4  # a clip is taken to be so long until its end is in sight


class AverageRate(PredictiveControl):
    def __init__(self, setup: Configuration) -> None:
        super().__init__(setup)
        assert setup.bitrate
        self._budget = 1000 * setup.bitrate / float(setup.fps)  # for each frame
        self._recent: deque[Foreseen] = deque(maxlen=32)
        self._ends = 0  # a caller that flushes and goes on is not believed again

    def foresee(self, window: Sequence[PicturePlan], is_last: bool) -> None:
        super().foresee(window, is_last and not self._ends and self.coded + len(window) > 1)
        self._ends += is_last

    def wanted_qp(self) -> float:
        setup, window = self.setup, self.window
        seen = self.coded + len(window)
        unseen = 0.0
        if not self.is_last:
            unseen = max(SHORTEST_SECONDS * float(setup.fps) - seen, seen / 16, 24 - len(window))
        # What is not yet in sight is taken to be like what is, without the I pictures unless there are many.
        usual = [
            picture for picture in (*self._recent, *window) if picture.kind != "I" or 0 < setup.keyint <= 32
        ]
        usual = usual or [
            replace(window[0], model=self.models["P"], complexity=window[0].complexity / 6, overhead=80)
        ]
        pictures = [(picture, 1.0) for picture in window]
        pictures += [(picture, unseen / len(usual)) for picture in usual]
        qp = qp_for((seen + unseen) * self._budget - self.committed(), pictures, setup.lowest_qp)
        self._recent.append(window[0])
        if self.coded == 0 or window[0].kind == "I":
            return qp
        is_settled = self.coded >= 8 and not self.is_last and abs(qp - self.usual_qp) <= 4
        step = 0.5 if is_settled else 2  # within a scene, quality moves slowly
        return min(max(qp, self.usual_qp - step), self.usual_qp + step)

    def must_wait(self) -> bool:
        is_near_end = self.is_last and len(self.window) < 24
        return super().must_wait() or (is_near_end and self.in_flight[0].kind != "B")
