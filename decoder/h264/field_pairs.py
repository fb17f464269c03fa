"""Which two fields make a frame (7.4.1.2.4), and which of a frame's fields is shown first."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.order_count import resets_memory
from bitskip.reconstruction.h264.pictures import FRAME, TOP_FIELD, opposite

if TYPE_CHECKING:
    from bitskip.decoder.h264.coded_slice import CodedSlice

_PIC_STRUCT_ORDERS = {0: None, 3: "top", 4: "bottom", 5: "top", 6: "bottom", 7: None, 8: None}  # Table D-1


def is_second_field(first: CodedSlice, second: CodedSlice) -> bool:
    frame_num = 0 if resets_memory(first.header) else first.header.frame_num
    return (
        second.structure == opposite(first.structure)
        and second.sets.sequence.reference_rules == first.sets.sequence.reference_rules
        and second.header.frame_num == frame_num
        and not second.header.is_idr
        and bool(first.header.nal_ref_idc or not second.header.nal_ref_idc)
    )


def field_order(first: CodedSlice, counts: tuple[int, int], pic_struct: int | None) -> str | None:
    """By the order counts of top and bottom field, or else by what hints there are."""
    if first.sets.sequence.sps["frame_mbs_only_flag"]:
        return None
    if counts[0] != counts[1]:
        return "top" if counts[0] < counts[1] else "bottom"
    if first.structure != FRAME:
        return "top" if first.structure == TOP_FIELD else "bottom"
    if pic_struct in _PIC_STRUCT_ORDERS:
        return _PIC_STRUCT_ORDERS[pic_struct]
    return "top" if first.is_mbaff else None
