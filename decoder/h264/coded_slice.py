"""A slice between the reading of its header and its decoding."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.nal import NalUnit
    from bitskip.decoder.codec import UnitReport
    from bitskip.decoder.h264.sequence import ActiveSets
    from bitskip.reconstruction.h264.pictures import Reference


@dataclass
class CodedSlice:
    """All that decoding a slice needs, fixed at the time its header was read."""

    unit: NalUnit
    rbsp: bytes  # with READ_PADDING
    start: int  # of the slice data, in bits
    end: int
    header: Header
    rest: Header  # slices whose headers differ in their first macroblock alone may share this object
    sets: ActiveSets
    report: UnitReport | None = None  # if the slice is to be traced
    lists: list[list[Reference]] = field(default_factory=list)
    unread_bits: int = 0  # between the last macroblock and the stop bit, once it is decoded
    rewriter: Any = None  # if the slice is to be converted: it is handed each macroblock

    @property
    def qp(self) -> int:
        return 26 + self.sets.pps.pic_init_qp_minus26 + self.header.slice_qp_delta
