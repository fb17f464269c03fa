"""8.2.1: picture order counts."""

from bitskip.bitstream.fields import Header


def resets_memory(header: Header) -> bool:
    """Whether the picture has memory_management_control_operation 5, after which it counts as the first."""
    return any(entry.memory_management_control_operation == 5 for entry in header.marking or ())


class OrderCounter:
    """Is given the first slice header of each picture in turn. An IDR picture needs a new one."""

    def __init__(self) -> None:
        self._reference_count = 0  # PicOrderCntMsb + pic_order_cnt_lsb of the previous reference picture
        self._frame_num = 0
        self._frame_num_offset = 0

    def count(self, header: Header, sps: Header) -> int:
        return min(self.field_counts(header, sps))

    def field_counts(self, header: Header, sps: Header) -> tuple[int, int]:
        """Of the top and the bottom field. A field picture has its own count in both places."""
        if header.frame_num < self._frame_num:
            self._frame_num_offset += 16 << sps.log2_max_frame_num_minus4
        self._frame_num = header.frame_num
        frame = self._frame_num_offset + header.frame_num
        if sps.pic_order_cnt_type == 0:
            top = self._nearest(header.pic_order_cnt_lsb, 16 << sps.log2_max_pic_order_cnt_lsb_minus4)
            bottom = top + header.delta_pic_order_cnt_bottom
        elif sps.pic_order_cnt_type == 1:
            top = _expected_count(frame, header.nal_ref_idc, sps) + header.delta_pic_order_cnt_0
            bottom = top + sps.offset_for_top_to_bottom_field + header.delta_pic_order_cnt_1
            if header.field_pic_flag:
                top = bottom = bottom if header.bottom_field_flag else top
        else:
            top = bottom = 2 * frame - (header.nal_ref_idc == 0)
        if resets_memory(header):
            self._reference_count, self._frame_num, self._frame_num_offset = top - min(top, bottom), 0, 0
        elif header.nal_ref_idc:
            self._reference_count = top
        return top, bottom

    def _nearest(self, lsb: int, period: int) -> int:
        """8.2.1.1: the count with these low bits that is nearest to the previous one."""
        step = (lsb - self._reference_count) % period
        return self._reference_count + (step - period if step > period // 2 else step)


def _expected_count(frame: int, nal_ref_idc: int, sps: Header) -> int:
    """8.2.1.2."""
    offsets = sps.offset_for_ref_frame
    references = frame - (nal_ref_idc == 0) if offsets else 0
    count = 0 if nal_ref_idc else sps.offset_for_non_ref_pic
    if references > 0:
        cycles, place = divmod(references - 1, len(offsets))
        count += cycles * sum(offsets) + sum(offsets[: place + 1])
    return count
