"""7.4.1.2: the access units of H.264 and ABS."""

from __future__ import annotations

from operator import itemgetter
from typing import TYPE_CHECKING

from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.abs.prefix import read_abs_prefix
from bitskip.bitstream.h264.headers import hrd
from bitskip.bitstream.h264.headers.order_count import OrderCounter, resets_memory
from bitskip.bitstream.h264.headers.parameter_sets import PPS, SPS, crop_window, may_shuffle_slices
from bitskip.bitstream.h264.headers.sei import RECOVERY, RECOVERY_POINT
from bitskip.bitstream.h264.headers.slice_header import SliceHeaderParser
from bitskip.bitstream.h264.headers.vui import display_of
from bitskip.bitstream.nal import NalUnit, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.sei import parse_messages
from bitskip.media.scanning.scanner import AccessUnit, Role, Scanner, header_bits
from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.picture.frame import Display

_picture_elements = itemgetter(
    "frame_num",
    "is_idr",
    "idr_pic_id",
    "field_pic_flag",
    "pic_order_cnt_lsb",
    "delta_pic_order_cnt_bottom",
    "delta_pic_order_cnt_0",
    "delta_pic_order_cnt_1",
)


def _picture_key(header: Header) -> object:
    """7.4.1.2.4: what all slices of a picture have in common."""
    return _picture_elements(header), header.nal_ref_idc == 0, header.get("bottom_field_flag")


def _has_plain_slices(sps: Header) -> bool:
    """Whether a picture starts at each slice of macroblock 0, and at no other."""
    return not (may_shuffle_slices(sps) or sps.separate_colour_plane_flag)


class H264Scanner(Scanner):
    SLICES = (units.SLICE, units.PARTITIONS[0], units.IDR_SLICE, *units.ABS_SLICES)
    PARAMETER_SETS = (units.SPS, units.PPS)
    PREFIXES = (units.SEI, units.DELIMITER, *range(13, 19))

    def __init__(self, orders: bool = True) -> None:
        super().__init__(orders)
        self._parser = SliceHeaderParser(self._sets_of)
        self._counter = OrderCounter()
        self._header: Header | None = None  # of the current picture's first slice, if it was read
        self._has_first_macroblock = False
        self._lone_field: Header | None = None  # of the picture before, if that waits for its second field

    @staticmethod
    def kind_of(data: bytes) -> int:
        return units.SPS if units.is_abs_sps(data) else units.unit_type(data)

    @staticmethod
    def display_of(sps: Header) -> Display:
        return display_of(sps.vui)

    @staticmethod
    def size_of(sps: Header) -> tuple[int, int]:
        return crop_window(sps)[2:]

    @staticmethod
    def reorder_depth(sps: Header) -> int:
        return (sps.vui and sps.vui.max_num_reorder_frames) or 0

    def glance(self, head: bytes) -> Role:
        kind, sps = units.unit_type(head), self.latest_sps
        if kind in (units.SEI, units.DELIMITER, units.FILLER):
            return Role.FOLLOWER
        if kind != units.SLICE or not (sps and sps.frame_mbs_only_flag and _has_plain_slices(sps)):
            return Role.UNKNOWN
        return Role.FOLLOWER if head[1] < 0x80 else Role.PICTURE if head[0] & 0x60 else Role.DISPOSABLE

    def _parse_set(self, kind: int, source: BitSource) -> tuple[int, Header]:
        if units.NAL_HEADER.parse(source).nal_unit_type == units.ABS_SPS:
            read_abs_prefix(source)
        if kind == units.SPS:
            sps = SPS.parse(source)
            return sps.seq_parameter_set_id, sps
        known = {number: values for (other, number), (_, values) in self._sets.items() if other == units.SPS}
        pps = PPS.parse(source, sequence_sets=known)
        return pps.pic_parameter_set_id, pps

    def _sets_of(self, pps_id: int) -> tuple[Header, Header]:
        pps = self._find(units.PPS, pps_id)
        return self._find(units.SPS, pps.seq_parameter_set_id), pps

    def _continues(self, unit: NalUnit, current: AccessUnit) -> bool:
        is_first = unit.data[1:2] >= b"\x80"  # first_mb_in_slice is 0
        if not (current.sps and self._header) or _has_plain_slices(current.sps):
            return not is_first
        try:
            header = self._parser.parse(header_bits(unit))
        except StreamError:
            return not is_first
        if header.redundant_pic_cnt:
            return True
        is_first &= not header.get("colour_plane_id")
        if is_first and self._has_first_macroblock:
            return False
        self._has_first_macroblock |= is_first
        return _picture_key(header) == _picture_key(self._header)

    def _describe(self, unit: NalUnit, picture: AccessUnit) -> None:
        picture.is_idr = units.unit_type(unit.data) % units.ABS_SHIFT == units.IDR_SLICE
        self._header, lone_field, self._lone_field = None, self._lone_field, None
        sps = self.latest_sps
        if self._orders or not (sps and sps.frame_mbs_only_flag and _has_plain_slices(sps)):
            header = self._header = self._parser.parse(header_bits(unit))
            sps = self._sets_of(header.pic_parameter_set_id)[0]
            self._has_first_macroblock = not (header.first_mb_in_slice or header.get("colour_plane_id"))
            self._place(picture, header, sps, lone_field)
        picture.sps = sps
        picture.messages = self._messages(picture, sps)
        points = [message for message in picture.messages if "recovery_frame_cnt" in message]
        is_exact = any(point.exact_match_flag and not point.recovery_frame_cnt for point in points)
        picture.is_entry = picture.is_idr or bool(points)
        is_whole = unit.data[1:2] >= b"\x80" or not _has_plain_slices(sps)
        picture.is_key = (picture.is_idr or is_exact) and is_whole and not picture.is_second_field
        structures = [message.pic_struct for message in picture.messages if message.get("pic_struct")]
        picture.fields_shown = 1 if picture.is_field else hrd.TICKS_SHOWN[structures[0] if structures else 0]
        picture.is_disposable = not (unit.data[0] & 0x60 or picture.is_field or picture.is_key)

    def _place(self, picture: AccessUnit, header: Header, sps: Header, lone_field: Header | None) -> None:
        if header.is_idr:
            self._counter = OrderCounter()
        count, resets = self._counter.count(header, sps), resets_memory(header)
        picture.order = self._order[0] + (header.is_idr or resets), 0 if resets else count
        picture.is_field = bool(header.field_pic_flag)
        picture.is_second_field = bool(
            lone_field
            and header.field_pic_flag
            and not header.is_idr
            and header.bottom_field_flag != lone_field.bottom_field_flag
            and header.frame_num == (0 if resets_memory(lone_field) else lone_field.frame_num)
        )
        if picture.is_field and not picture.is_second_field:
            self._lone_field = header

    def _messages(self, picture: AccessUnit, sps: Header) -> list[Header]:
        def read(source: BitSource, message: Header) -> None:
            if message.payload_type == RECOVERY_POINT:
                message.update(RECOVERY.parse(source))
            elif message.payload_type in hrd.SYNTAXES and self._orders and sps.vui:
                message.update(hrd.SYNTAXES[message.payload_type].parse(source, **hrd.known_from(sps.vui)))

        return [
            message
            for unit in picture.units
            if units.unit_type(unit.data) == units.SEI
            for message in parse_messages(BitSource(unescape(unit.data), 8), read)
        ]
