"""The jumps in a broadcast's clock."""

from fractions import Fraction

BROADCAST_FORMATS = ("mpegts", "mpeg")  # they have no header, and their clocks may jump
LONGEST_GAP = 10  # seconds; a longer one is a jump


class Continuity:
    """Closes them, as where two recordings are joined."""

    def __init__(self, container_format: str, tick: Fraction) -> None:
        self._may_jump, self._longest = container_format in BROADCAST_FORMATS, LONGEST_GAP // tick
        self.last: int | None = None
        self._step = self._shift = 0

    def shift(self, dts: int | None) -> int:
        """What to add to the stamps of the next packet."""
        if dts is not None and self.last is not None:
            if self._may_jump and not 0 <= dts - self.last <= self._longest:
                self._shift += self.last + self._step - dts
            else:
                self._step = dts - self.last
        self.last = self.last if dts is None else dts
        return self._shift
