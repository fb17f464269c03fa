"""What the look-ahead asks of rate control. The base class holds one QP, for `--qp` and `--crf`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.planning.plan import PicturePlan


FEEDBACK_LAG = 4  # pictures. Fixed, so that the thread count cannot change the stream


def most_in_flight(coded: int) -> int:
    """How many pictures may have a QP and no size yet. Fewer at the start, when little is known."""
    return min(FEEDBACK_LAG, 1 + coded // 4)


class RateControl:
    looks_ahead = False  # whether it wants the offsets of the pictures that are not yet due

    def __init__(self, setup: Configuration) -> None:
        self.setup = setup
        self.usual_qp = setup.qp  # of a P picture's macroblock without offsets

    def foresee(self, window: Sequence[PicturePlan], is_last: bool) -> None:
        """The plans that are known, in coding order. If `is_last`, the clip may well end with them."""

    def set_qp(self, plan: PicturePlan) -> None:
        """Of the first plan of the window that has none yet."""
        plan.qp = self.usual_qp + self.setup.kind_offset(plan)

    def expect(self, actual_bits: Callable[[], int]) -> None:
        """Takes the function that waits for the picture just planned, and gives its size."""

    def finish(self) -> None:
        """All pictures so far have been coded."""
