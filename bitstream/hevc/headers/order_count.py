"""8.3.1: picture order counts."""

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units


class OrderCounter:
    """Is given the first slice header of each picture in turn. A new sequence needs a new one."""

    def __init__(self) -> None:
        self._previous: int | None = None  # the count of prevTid0Pic

    def count(self, data: bytes, header: Header, sps: Header) -> int:
        """For the picture that the slice in the NAL unit `data` belongs to."""
        kind, count = units.unit_type(data), header.slice_pic_order_cnt_lsb
        if self._previous is not None:
            half = 8 << sps.log2_max_pic_order_cnt_lsb_minus4
            count = self._previous + half - (self._previous + half - count) % (2 * half)
        may_anchor = units.is_random_access(kind) or (kind < units.RADL_N and kind % 2 == 1)
        if self._previous is None or (may_anchor and units.temporal_id(data) == 0):
            self._previous = count
        return count
