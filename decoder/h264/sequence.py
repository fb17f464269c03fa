"""The parameter sets of a stream, and what follows from those that a slice activates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.abs.prefix import TOOL_FLAGS, read_abs_prefix
from bitskip.bitstream.h264.headers.levels import LEVELS, Demand, Level, level_of
from bitskip.bitstream.h264.headers.parameter_sets import (
    CAVLC_444,
    HIGH,
    PPS,
    SPS,
    crop_window,
    size_in_macroblocks,
)
from bitskip.bitstream.h264.headers.scaling_lists import FLAT_LISTS, ScalingLists, scaling_lists
from bitskip.bitstream.h264.headers.vui import display_of
from bitskip.bitstream.h264.tables import zigzag
from bitskip.bitstream.rbsp import BitSource
from bitskip.decoder.codec_decoder import MissingParameterSet
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.reconstruction.h264.pictures import Format

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

HIGHEST_LEVEL = LEVELS[-1]


def _unsupported_with_abs(sps: Header) -> str | None:
    features = {
        "4:2:2 chroma": sps.chroma_format_idc == 2,
        "4:4:4 chroma": sps.chroma_format_idc == 3,
        "MBAFF": sps.mb_adaptive_frame_field_flag,
        "more than 10 bits": sps.bit_depth_luma_minus8 > 2,
        "lossless coding": sps.qpprime_y_zero_transform_bypass_flag,
    }
    if "abs_version" in sps:
        features |= {
            "interlace in format 2": not sps.frame_mbs_only_flag,
            "monochrome pictures in format 2": sps.chroma_format_idc == 0,
            "unequal depths in format 2": sps.bit_depth_luma_minus8 != sps.bit_depth_chroma_minus8,
        }
    return next((name for name, is_used in features.items() if is_used), None)


class Sequence:
    """An SPS that can be decoded. Making one checks the limits, before any picture is allocated."""

    def __init__(self, sps: Header) -> None:
        if sps.get("is_abs") and (feature := _unsupported_with_abs(sps)):
            raise UnsupportedError(f"ABS with {feature} is not supported")
        self.sps = sps
        self.width_in_mbs, self.height_in_mbs = size_in_macroblocks(sps)
        self.macroblock_count = self.width_in_mbs * self.height_in_mbs
        for breach in HIGHEST_LEVEL.breaches(
            Demand(self.width_in_mbs, self.height_in_mbs, dpb_frames=sps.max_num_ref_frames)
        ):
            size = f"{16 * self.width_in_mbs}x{16 * self.height_in_mbs}"
            raise UnsupportedError(f"pictures of {size} exceed the highest level: {breach}")
        self.crop = crop_window(sps)
        if min(self.crop[2:]) <= 0:
            raise StreamError("cropping leaves nothing of the picture", element="frame_cropping_flag")
        self.depth = 8 + sps.bit_depth_luma_minus8
        self.plane_count = 3 if sps.separate_colour_plane_flag else 1  # each coded as a monochrome picture
        chroma_format_idc = 0 if sps.separate_colour_plane_flag else sps.chroma_format_idc
        chroma_depth = 8 + sps.bit_depth_chroma_minus8 if chroma_format_idc else self.depth
        self.format = Format(
            self.width_in_mbs, self.height_in_mbs, self.depth, chroma_format_idc, chroma_depth
        )
        self.chroma_samples = (0, 128, 256, 512)[sps.chroma_format_idc]  # in a macroblock
        self.max_frame_num = 16 << sps.log2_max_frame_num_minus4
        # While these stay the same, pictures can refer to those decoded under an earlier SPS.
        self.reference_rules = (
            self.format,
            self.plane_count,
            sps.frame_mbs_only_flag,
            self.max_frame_num,
            sps.max_num_ref_frames,
            sps.pic_order_cnt_type,
        )
        self.level: Level | None = level_of(sps.profile_idc, sps.level_idc, sps.constraint_set3_flag)
        self.display = display_of(sps.vui)
        # In memory it is like a 4:2:0 picture of so many macroblocks.
        self.footprint = self.macroblock_count * (256 + max(self.chroma_samples, 128)) // 384
        self.max_held_frames = HIGHEST_LEVEL.dpb_frames(self.footprint)
        if sps.max_num_ref_frames > self.max_held_frames:
            room = f"room for {self.max_held_frames} reference frames, not {sps.max_num_ref_frames}"
            raise UnsupportedError(f"at this size and chroma format there is {room}")
        self.reorder_depth = self._reorder_depth()

    def _reorder_depth(self) -> int:
        """E.2.1: how many pictures may come before one in decoding order and after it in output order."""
        sps = self.sps
        is_intra_profile = sps.profile_idc == CAVLC_444 or (
            sps.profile_idc >= HIGH and sps.constraint_set3_flag
        )
        if sps.pic_order_cnt_type == 2 or is_intra_profile:
            return 0
        if sps.vui and sps.vui.max_dec_frame_buffering is not None:
            return sps.vui.max_num_reorder_frames
        return max((self.level or HIGHEST_LEVEL).dpb_frames(self.macroblock_count), sps.max_num_ref_frames)


@lru_cache(maxsize=8)
def _matrices(lists: ScalingLists, plane: int) -> bytes | None:
    """For `set_scaling`, with a colour plane's lists in the place of luma's."""
    if lists == FLAT_LISTS:
        return None
    lists = tuple(lists[index] for index in (plane, 1, 2, 3 + plane, 4, 5, 6 + 2 * plane, 7 + 2 * plane))
    scans = {16: zigzag(4), 64: zigzag(8)}
    return bytes(weight for one in lists for _, weight in sorted(zip(scans[len(one)], one, strict=True)))


def _tool_for(sps: Header, given: Tool | None) -> Tool | None:
    """A stream only names its tool. The code comes from the caller alone."""
    if (name := sps.get("tool_name")) is None:
        return None
    from bitskip.picture.tool import methods_of

    if given is None or given.name != name:
        other = f", not {given.name!r}" if given else ": give it with --tool FILE.py:NAME or tool="
        raise UnsupportedError(f"this experimental stream needs the tool {name!r}{other}")
    wanted = tuple(method for method, flag in TOOL_FLAGS.items() if sps[flag])
    if methods_of(given) != wanted:
        had, has = (" and ".join(methods) or "no method" for methods in (wanted, methods_of(given)))
        raise UnsupportedError(f"the tool {name!r} had {had} when it made this stream, but has {has}")
    return given


@dataclass(frozen=True, eq=False)
class ActiveSets:
    """What a pic_parameter_set_id stands for."""

    sequence: Sequence
    pps: Header
    scaling: list[bytes | None]  # for luma, and for each of the planes of 4:4:4
    tool: Tool | None  # if the sequence has one


class ParameterSets:
    """7.4.1.2.1: holds the latest set of each id. A set is checked only once a slice uses it."""

    def __init__(self, tool: Tool | None = None) -> None:
        self._tool = tool
        self.has_abs = False  # until then, the NAL unit types of ABS slices mean nothing
        self.latest_sps: Header | None = None
        self._sps: dict[int, Header] = {}
        self._pps: dict[int, Header] = {}
        self._sequences: dict[int, Sequence] = {}
        self._active: dict[int, ActiveSets] = {}

    def read_sps(self, source: BitSource) -> Header:
        is_abs = units.unit_type(source.rbsp) == units.ABS_SPS
        prefix = read_abs_prefix(source) if is_abs else {}
        sps = SPS.parse(source)
        sps.update(prefix, is_abs=is_abs)
        self.has_abs |= is_abs
        self.latest_sps = sps
        if self._sps.get(sps.seq_parameter_set_id) != sps:
            self._sps[sps.seq_parameter_set_id] = sps
            self._sequences.pop(sps.seq_parameter_set_id, None)
            self._active.clear()
        return sps

    def read_pps(self, source: BitSource) -> Header:
        pps = PPS.parse(source, sequence_sets=self._sps)
        if self._pps.get(pps.pic_parameter_set_id) != pps:
            self._pps[pps.pic_parameter_set_id] = pps
            self._active.pop(pps.pic_parameter_set_id, None)
        return pps

    def activate(self, pps_id: int) -> ActiveSets:
        if pps_id not in self._active:
            if (pps := self._pps.get(pps_id)) is None:
                raise MissingParameterSet(
                    f"picture parameter set {pps_id} is missing", element="pic_parameter_set_id"
                )
            sequence = self._sequence(pps.seq_parameter_set_id)
            if sequence.sps.is_abs and "abs_version" not in sequence.sps and pps.entropy_coding_mode_flag:
                raise UnsupportedError("ABS with CABAC is not supported in format 1")
            lists = scaling_lists(sequence.sps, pps)
            scaling = [
                _matrices(lists, plane) for plane in range(3 if sequence.sps.chroma_format_idc == 3 else 1)
            ]
            self._active[pps_id] = ActiveSets(sequence, pps, scaling, _tool_for(sequence.sps, self._tool))
        return self._active[pps_id]

    @property
    def is_empty(self) -> bool:
        return not self._sps

    def has_profile(self, profile_idc: int) -> bool:
        return any(sps.profile_idc == profile_idc for sps in self._sps.values())

    def headers(self, pps_id: int) -> tuple[Header, Header]:
        sets = self.activate(pps_id)
        return sets.sequence.sps, sets.pps

    def _sequence(self, sps_id: int) -> Sequence:
        if sps_id not in self._sps:
            raise MissingParameterSet(
                f"sequence parameter set {sps_id} is missing", element="seq_parameter_set_id"
            )
        if sps_id not in self._sequences:
            self._sequences[sps_id] = Sequence(self._sps[sps_id])
        return self._sequences[sps_id]
