"""Streams that do not start with an IDR picture: which of their first pictures are right (D.2.8)."""

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.headers.slice_header import is_inter


def can_start(header: Header, recovery: Header | None) -> bool:
    """Whether decoding can start with this slice. `recovery` is the recovery point SEI before it."""
    is_point = recovery is not None or not is_inter(header)
    return header.is_idr or (is_point and header.first_mb_in_slice == 0)


class Entry:
    """Lasts from a start at a recovery point or a plain I picture to the next reset of the order counts."""

    def __init__(self, header: Header, recovery: Header | None, max_frame_num: int) -> None:
        self._is_promised = recovery is not None
        self._frames_left = recovery.recovery_frame_cnt if recovery else 0
        self._frame_num, self._period = header.frame_num, max_frame_num
        self._first_count: int | None = None

    def shows(self, header: Header, order_count: int) -> bool | None:
        """Is asked of each picture in turn. None if that depends on what the picture predicts from."""
        if self._first_count is None:
            self._frames_left -= (header.frame_num - self._frame_num) % self._period
            is_first = self._frames_left == 0 and header.frame_num == self._frame_num
            self._frame_num = header.frame_num
            if self._frames_left > 0 or not (header.nal_ref_idc or is_first):
                return False
            self._first_count = order_count
        if order_count < self._first_count:
            return False
        return True if self._is_promised else None
