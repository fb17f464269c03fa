"""A slice between the reading of its header and its decoding."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.h264.abs.prefix import added_header_bits
from bitskip.bitstream.rbsp import Bits
from bitskip.reconstruction.h264.pictures import BOTTOM_FIELD, FRAME, structure_of

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.nal import NalUnit
    from bitskip.decoder.codec import UnitReport
    from bitskip.decoder.h264.parameter_store import ActiveSets
    from bitskip.reconstruction.h264.pictures import Reference


@dataclass(eq=False, repr=False)
class Payload:
    """A NAL unit that holds slice data."""

    unit: NalUnit
    rbsp: bytes  # with READ_PADDING
    start: int  # of the slice data, in bits
    end: int
    report: UnitReport | None = field(default=None, kw_only=True)  # if it is to be traced


@dataclass(eq=False, repr=False)
class CodedSlice(Payload):
    """All that decoding a slice needs, fixed at the time its header was read."""

    header: Header
    rest: Header  # slices whose headers differ in their first macroblock alone may share this object
    sets: ActiveSets
    is_old_x264: bool = False  # before build 151 it coded 4:4:4 and lossless pictures against the standard
    partitions: list[Payload | None] = field(default_factory=list)  # B and C, if it is a partition A
    lists: list[list[Reference]] = field(default_factory=list)
    order_counts: tuple[int, int] = (0, 0)
    unread_bits: int = 0  # between the last macroblock and the stop bit, once it is decoded
    rewriter: Any = None  # if the slice is to be converted: it is handed each macroblock

    def __post_init__(self) -> None:
        self.structure = structure_of(self.header)
        self.is_mbaff = self.structure == FRAME and bool(
            self.sets.sequence.sps["mb_adaptive_frame_field_flag"]
        )

    @property
    def qp(self) -> int:
        return 26 + self.sets.pps.pic_init_qp_minus26 + self.header.slice_qp_delta

    @property
    def standard_header(self) -> Bits:
        """Of an I slice: its bits, without those that ABS adds."""
        size = -(-self.start // 8)
        whole_bytes = Bits(int.from_bytes(self.rbsp[:size]), 8 * size)
        return whole_bytes.without_last(8 * size - self.start + added_header_bits(self.sets.sequence.sps))

    @property
    def payloads(self) -> list[Payload | None]:
        return [self, *self.partitions]

    @property
    def size(self) -> int:
        """Of its NAL units, in bytes."""
        return sum(len(payload.unit.data) for payload in self.payloads if payload)

    @property
    def has_paired_rows(self) -> bool:
        """Whether first_mb_in_slice counts only every other row of the frame."""
        return self.is_mbaff or self.structure != FRAME

    @property
    def first_address(self) -> int:
        """In raster order over the frame, where the two fields have alternate rows of macroblocks."""
        width = self.sets.sequence.width_in_mbs
        y, x = divmod(self.header["first_mb_in_slice"], width)
        return ((y << self.has_paired_rows) + (self.structure == BOTTOM_FIELD)) * width + x
