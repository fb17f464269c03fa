"""HEVC's levels and tiers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.levels import LEVELS, Demand, Level, level_of
from bitskip.bitstream.nal import escape, unescape
from bitskip.conformance.levels.rules import Rules

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.rates import RateLimits

MAIN_PROFILES = (1, 2, 3)  # the others scale the limits by their constraint flags
PROFILE_PLACES = {units.VPS: 6, units.SPS: 3}  # the byte at which profile_tier_level starts
TIER_BIT, LEVEL_BYTE = 0x20, 11


class HevcRules(Rules[Level]):
    def candidates(self, sps: Header, name: str | None) -> list[Level]:
        pictures = sps.ordering[-1].max_dec_pic_buffering_minus1 + 1
        demand = Demand(
            sps.pic_width_in_luma_samples, sps.pic_height_in_luma_samples, buffered_pictures=pictures
        )
        named = (level for level in LEVELS if name in (None, level.number))
        return [level for level in named if not any(level.breaches(demand))]

    def stated(self, sps: Header) -> Level | None:
        is_known = sps.general_profile_idc in MAIN_PROFILES
        return level_of(sps.general_level_idc, sps.general_tier_flag) if is_known else None

    def rate_limits(self, level: Level, sps: Header) -> RateLimits:
        return level.rate_limits(10 if sps.general_profile_idc == 2 else 8)

    def size(self, sps: Header) -> int:
        return sps.pic_width_in_luma_samples * sps.pic_height_in_luma_samples

    def restated(self, unit: bytes, level: Level) -> bytes:
        if (place := PROFILE_PLACES.get(units.unit_type(unit))) is None:
            return unit
        rbsp = bytearray(unescape(unit))
        rbsp[place] = rbsp[place] & ~TIER_BIT | TIER_BIT * level.tier
        rbsp[place + LEVEL_BYTE] = level.idc
        return escape(bytes(rbsp))
