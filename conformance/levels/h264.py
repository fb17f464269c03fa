"""H.264's levels."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.abs.prefix import read_abs_prefix
from bitskip.bitstream.h264.headers.hrd import schedules
from bitskip.bitstream.h264.headers.levels import LEVELS, Demand, Level, level_of
from bitskip.bitstream.h264.headers.parameter_sets import BASELINE, may_shuffle_slices, size_in_macroblocks
from bitskip.bitstream.nal import escape, unescape
from bitskip.bitstream.rates import Breach, RateLimits
from bitskip.bitstream.rbsp import BitSource
from bitskip.conformance.levels.rules import Rules

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.bitstream.fields import Header


class H264Rules(Rules[Level]):
    def candidates(self, sps: Header, name: str | None) -> list[Level]:
        frames = max(sps.max_num_ref_frames, (sps.vui and sps.vui.max_dec_frame_buffering) or 0)
        demand = Demand(*size_in_macroblocks(sps), sps.profile_idc, dpb_frames=frames)
        named = (level for level in LEVELS if name in (None, level.name) and level.name != "1b")
        return [level for level in named if not any(level.breaches(demand))]

    def stated(self, sps: Header) -> Level | None:
        return level_of(sps.profile_idc, sps.level_idc, sps.constraint_set3_flag)

    def rate_limits(self, level: Level, sps: Header) -> RateLimits:
        return level.rate_limits(sps.profile_idc, has_slice_rate=not may_shuffle_slices(sps))

    def size(self, sps: Header) -> int:
        width, height = size_in_macroblocks(sps)
        return width * height

    def restated(self, unit: bytes, level: Level) -> bytes:
        if units.unit_type(unit) not in (units.SPS, units.ABS_SPS):
            return unit
        source = BitSource(unescape(unit), 8)
        if units.is_abs_sps(unit):
            read_abs_prefix(source)
        place = source.position // 8 + 2  # after the profile and its constraints
        return escape(source.rbsp[:place] + bytes([level.idc]) + source.rbsp[place + 1 :])

    def other_breaches(self, level: Level, sps: Header, slices: int) -> Iterator[Breach]:
        """A.3.3."""
        start = f"level {level.name} allows"
        if not level.holds_slices(sps.profile_idc, self.size(sps), slices):
            yield Breach(
                "MaxFS", f"{start} {level.frame_size // 4} macroblocks in a slice in this profile", True
            )
        if not sps.frame_mbs_only_flag and not 21 <= level.idc <= 41:
            yield Breach("frame_mbs_only_flag", f"{start} no interlaced coding", True)
        limits = self.rate_limits(level, sps)
        for kind, factor in (("vcl", 1), ("nal", limits.nal_factor)):
            bitrate, buffer = round(factor * limits.bitrate), round(factor * limits.buffer)
            stated = schedules(sps.vui and sps.vui[f"{kind}_hrd"])
            if stated and not any(one.bit_rate <= bitrate and one.cpb_size <= buffer for one in stated):
                given = f"{stated[0].bit_rate} and {stated[0].cpb_size}"
                yield Breach(
                    "HRD", f"{start} an HRD of {bitrate} bits a second and {buffer} bits, not {given}"
                )

    def vectors_hold(self, level: Level, coded_for: Level, sps: Header) -> bool:
        def within(limit: int, kept: int) -> bool:
            return not limit or 0 < kept <= limit

        return (
            coded_for.vertical_range <= level.vertical_range
            and within(level.vectors_per_two_macroblocks, coded_for.vectors_per_two_macroblocks)
            and (
                sps.profile_idc != BASELINE
                or within(level.sub_macroblock_area, coded_for.sub_macroblock_area)
            )
        )
