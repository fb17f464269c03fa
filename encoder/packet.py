"""What an encoder gives back for each frame."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bitskip.picture.frame import Frame


@dataclass(frozen=True, eq=False)
class Packet:
    """One coded picture. Packets come in decoding order; joined, their data is the stream.

    Without B pictures that is the order of their frames.
    """

    data: bytes = field(repr=False)  # Annex B, with the parameter sets before each IDR picture
    index: int  # of its frame
    kind: str  # "I" (always IDR), "P" or "B"
    qp: int
    slice_bytes: int  # of the slice NAL units alone: the measure of rate in studies
    squared_error: tuple[int, int, int]  # between source and reconstruction, in Y, U and V
    counters: Counter[str] = field(repr=False)  # the same in every run
    reconstruction: Frame | None = field(default=None, repr=False)  # when the encoder was asked for it
    pts: Fraction | None = None  # when it is shown, in seconds: its frame's time, or else by the frame rate
    dts: Fraction | None = None  # when it is decoded


class DisplayOrder:
    """Puts packets back into the order of their frames."""

    def __init__(self) -> None:
        self._waiting: dict[int, Packet] = {}
        self._next = 0

    def add(self, packet: Packet) -> list[Packet]:
        """Those that are now due."""
        self._waiting[packet.index] = packet
        due = []
        while self._next in self._waiting:
            due.append(self._waiting.pop(self._next))
            self._next += 1
        return due
