"""What an encoder gives back for each frame."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bitskip.picture.frame import Frame


@dataclass(frozen=True, eq=False)
class Packet:
    """One coded picture. Packets come in the order of their frames; joined, their data is the stream."""

    data: bytes = field(repr=False)  # Annex B, with the parameter sets before each IDR picture
    index: int
    kind: str  # "I" (always IDR) or "P"
    qp: int
    slice_bytes: int  # of the slice NAL units alone: the measure of rate in studies
    squared_error: tuple[int, int, int]  # between source and reconstruction, in Y, U and V
    counters: Counter[str] = field(repr=False)  # the same in every run
    reconstruction: Frame | None = field(default=None, repr=False)  # when the encoder was asked for it
