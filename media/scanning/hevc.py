"""7.4.2.4.4: the access units of HEVC. Layers above the base go along with it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.display import display_of
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers import slice_header
from bitskip.bitstream.hevc.headers.geometry import window
from bitskip.bitstream.hevc.headers.order_count import OrderCounter
from bitskip.bitstream.hevc.headers.parameter_sets import parse_parameter_set
from bitskip.bitstream.hevc.headers.vui import TICKS_PER_FRAME
from bitskip.media.scanning.scanner import AccessUnit, Role, Scanner, header_bits

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.nal import NalUnit
    from bitskip.bitstream.rbsp import BitSource
    from bitskip.picture.frame import Display

OTHER_LAYER = -1
UNSPECIFIED = range(48, 64)
FOLLOWERS = (OTHER_LAYER, units.DELIMITER, units.FILLER, units.PREFIX_SEI, units.SUFFIX_SEI, *UNSPECIFIED)
ID_NAMES = {
    units.VPS: "vps_video_parameter_set_id",
    units.SPS: "sps_seq_parameter_set_id",
    units.PPS: "pps_pic_parameter_set_id",
}


def _is_disposable(data: bytes, sps: Header) -> bool:
    """A sub-layer non-reference picture of the highest sub-layer."""
    kind = units.unit_type(data)
    return kind < units.BLA_W_LP and kind % 2 == 0 and units.temporal_id(data) == sps.max_sub_layers_minus1


class HevcScanner(Scanner):
    SLICES = units.SLICES
    PARAMETER_SETS = ID_NAMES
    PREFIXES = (units.DELIMITER, units.PREFIX_SEI, *range(41, 45), *range(48, 56))

    def __init__(self, orders: bool = True) -> None:
        super().__init__(orders)
        self._counter: OrderCounter | None = None
        self._has_ended = False

    @staticmethod
    def kind_of(data: bytes) -> int:
        return OTHER_LAYER if len(data) < 2 or units.layer_of(data) else units.unit_type(data)

    @staticmethod
    def display_of(sps: Header) -> Display:
        return display_of(sps.vui, TICKS_PER_FRAME)

    @staticmethod
    def size_of(sps: Header) -> tuple[int, int]:
        left, top, right, bottom = window(sps)
        return right - left, bottom - top

    @staticmethod
    def reorder_depth(sps: Header) -> int:
        return sps.ordering[-1].max_num_reorder_pics

    def feed(self, unit: NalUnit) -> AccessUnit | None:
        self._has_ended |= self.kind_of(unit.data) in (units.END_OF_SEQUENCE, units.END_OF_STREAM)
        return super().feed(unit)

    def glance(self, head: bytes) -> Role:
        kind, sps = self.kind_of(head), self.latest_sps
        if kind in FOLLOWERS:
            return Role.FOLLOWER
        may_hide = any(values.get("output_flag_present_flag") for _, values in self._sets.values())
        if kind > units.RASL_R or not sps or may_hide or self._has_ended:
            return Role.UNKNOWN
        if head[2] < 0x80:  # first_slice_segment_in_pic_flag is 0
            return Role.FOLLOWER
        return Role.DISPOSABLE if _is_disposable(head, sps) else Role.PICTURE

    def _parse_set(self, kind: int, source: BitSource) -> tuple[int, Header]:
        units.NAL_HEADER.parse(source)
        values = parse_parameter_set(kind, source)
        return values[ID_NAMES[kind]] or 0, values

    def _continues(self, unit: NalUnit, current: AccessUnit) -> bool:
        return unit.data[2:3] < b"\x80"  # first_slice_segment_in_pic_flag is 0

    def _describe(self, unit: NalUnit, picture: AccessUnit) -> None:
        kind, source = units.unit_type(unit.data), header_bits(unit)
        source.position = 16
        start = slice_header.START.parse(source, kind=kind)
        pps = self._find(units.PPS, start.slice_pic_parameter_set_id)
        sps = picture.sps = self._find(units.SPS, pps.pps_seq_parameter_set_id)
        picture.is_idr = kind in units.IDR
        picture.is_entry = units.is_random_access(kind)
        picture.is_key = picture.is_entry and bool(start.first_slice_segment_in_pic_flag)
        picture.is_disposable = _is_disposable(unit.data, sps)
        is_new = self._has_ended or (picture.is_key and kind != units.CRA)
        drops = self._counter and is_new and (start.no_output_of_prior_pics_flag or not picture.is_idr)
        picture.is_doubtful = bool(drops or pps.output_flag_present_flag)
        if is_new or self._counter is None:
            self._counter, self._has_ended = OrderCounter(), False
        if self._orders:
            header = slice_header.parse_rest(source, start, kind, sps, pps)
            picture.order = self._order[0] + is_new, self._counter.count(unit.data, header, sps)
