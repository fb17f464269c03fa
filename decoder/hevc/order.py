"""Which pictures are shown, and in what order."""

from dataclasses import dataclass

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units


@dataclass(frozen=True)
class Placement:
    order_count: int
    starts_sequence: bool
    is_shown: bool


class OrderCounter:
    """8.1.3 and 8.3.1."""

    def __init__(self) -> None:
        self._previous: int | None = None  # the count of prevTid0Pic; None before a sequence
        self._skips_leading = False

    def end_sequence(self) -> None:
        self._previous = None

    def place(self, data: bytes, header: Header, sps: Header) -> Placement:
        """For the picture that the slice in the NAL unit `data` belongs to."""
        kind, count = units.unit_type(data), header.slice_pic_order_cnt_lsb
        starts_sequence = self._previous is None or units.BLA_W_LP <= kind < units.CRA
        if self._previous is not None and not starts_sequence:
            half = 8 << sps.log2_max_pic_order_cnt_lsb_minus4
            count = self._previous + half - (self._previous + half - count) % (2 * half)
        if units.is_random_access(kind):
            self._skips_leading = starts_sequence
        may_anchor = units.is_random_access(kind) or (kind < units.RADL_N and kind % 2 == 1)
        if starts_sequence or (may_anchor and units.temporal_id(data) == 0):
            self._previous = count
        is_shown = header.pic_output_flag and not (
            kind in (units.RASL_N, units.RASL_R) and self._skips_leading
        )
        return Placement(count, starts_sequence, bool(is_shown))
