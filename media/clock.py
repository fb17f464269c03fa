"""Times for all frames, where a container has gaps, repeats or jumps."""

from __future__ import annotations

from fractions import Fraction

from bitskip.picture.frame import DEFAULT_FPS


class Clock:
    """Gives each frame, in output order, a time that is later than the one before."""

    def __init__(self, fps: Fraction | None) -> None:
        self.period = 1 / (fps or DEFAULT_FPS)
        self._last: Fraction | None = None
        self._shift = Fraction(0)

    def time(self, stated: Fraction | None) -> Fraction:
        """A missing time follows the frame rate, and so does a jump back, as where two clips are joined."""
        last = self._last
        if last is None:
            time = stated or Fraction(0)
        elif stated is None:
            time = last + self.period
        elif (time := stated + self._shift if self._shift else stated) <= last:
            is_fresh_start = last - time >= self.period
            time = last + (self.period if is_fresh_start else self.period / 2)
            if is_fresh_start:
                self._shift = time - stated
        self._last = time
        return time
