"""Annex A: the limits of each level."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from bitskip.bitstream.rates import RateLimits

MAX_DPB_FRAMES = 16
# Table A-2: cpbBrVclFactor by profile_idc; otherwise 1000.
BITRATE_FACTORS = {100: 1250, 110: 3000, 122: 4000, 244: 4000, 44: 4000}
PROFESSIONAL_PROFILES = (110, 122, 244, 44)  # they have no MinCR, and a limit on the size of a slice
NAL_FACTOR = 1.2  # cpbBrNalFactor / cpbBrVclFactor


class Demand(NamedTuple):
    """What a stream needs. A zero is not checked."""

    width_in_mbs: int
    height_in_mbs: int
    profile_idc: int = 66
    fps: Fraction | float = 0
    dpb_frames: int = 0
    bitrate: float = 0  # bits a second
    picture_bits: int = 0  # of the largest picture


class Level(NamedTuple):
    """A row of Tables A-1, A-3 and A-4."""

    name: str
    idc: int
    macroblock_rate: int  # MaxMBPS
    frame_size: int  # MaxFS
    dpb_macroblocks: int  # MaxDpbMbs
    bitrate: int  # MaxBR
    cpb_size: int  # MaxCPB
    vertical_range: int  # MaxVmvR: vectors lie in [-range, range), in luma samples
    compression: int  # MinCR
    vectors_per_two_macroblocks: int  # MaxMvsPer2Mb; 0 for no limit
    slice_rate: int  # SliceRate; 0 for no limit
    sub_macroblock_area: int  # MaxSubMbRectSize, of the Baseline profile; 0 for no limit

    @property
    def horizontal_range(self) -> int:
        return max(2048, self.vertical_range)

    def dpb_frames(self, macroblocks: int) -> int:
        return min(self.dpb_macroblocks // macroblocks, MAX_DPB_FRAMES)

    def rate_limits(self, profile_idc: int, has_slice_rate: bool = True) -> RateLimits:
        factor = BITRATE_FACTORS.get(profile_idc, 1000)
        return RateLimits(
            level=self.name,
            unit="macroblocks",
            unit_rate=self.macroblock_rate,
            picture_rate=300 if self.idc >= 60 else 172,
            bytes_per_unit=0 if profile_idc in PROFESSIONAL_PROFILES else 384 / self.compression,
            units_per_slice=self.slice_rate * has_slice_rate,
            bitrate=self.bitrate * factor,
            buffer=self.cpb_size * factor,
            nal_factor=NAL_FACTOR,
        )

    def holds_slices(self, profile_idc: int, macroblocks: int, slices: int) -> bool:
        """A.3.3 k), for slices of equal size."""
        is_limited = profile_idc in PROFESSIONAL_PROFILES and self.idc < 60 and macroblocks > 1620
        return not is_limited or -(-macroblocks // slices) <= self.frame_size // 4

    def max_picture_bits(self, macroblocks: int, fps: Fraction | float) -> int:
        """A.3.1: what MinCR allows a picture that is not the first."""
        return int(8 * 384 * max(macroblocks, self.macroblock_rate / fps) / self.compression)

    def breaches(self, demand: Demand) -> Iterator[str]:
        """A sentence for each limit that the demand exceeds."""
        macroblocks = demand.width_in_mbs * demand.height_in_mbs
        factor = BITRATE_FACTORS.get(demand.profile_idc, 1000)
        picture_bits = self.cpb_size * factor
        if demand.fps and demand.profile_idc not in PROFESSIONAL_PROFILES:
            picture_bits = min(picture_bits, self.max_picture_bits(macroblocks, demand.fps))
        longest_side = max(demand.width_in_mbs, demand.height_in_mbs)
        for what, value, limit in (
            ("macroblocks in a picture", macroblocks, self.frame_size),
            ("macroblocks along a side", longest_side, int((8 * self.frame_size) ** 0.5)),
            ("macroblocks a second", macroblocks * demand.fps, self.macroblock_rate),
            ("frames in the picture buffer", demand.dpb_frames, self.dpb_frames(macroblocks)),
            ("bits a second", demand.bitrate, self.bitrate * factor),
            ("bits in a picture", demand.picture_bits, picture_bits),
        ):
            if value > limit:
                yield f"level {self.name} allows {limit} {what}, not {round(value)}"


LEVELS = (
    Level("1", 10, 1485, 99, 396, 64, 175, 64, 2, 0, 0, 576),
    Level("1b", 9, 1485, 99, 396, 128, 350, 64, 2, 0, 0, 576),
    Level("1.1", 11, 3000, 396, 900, 192, 500, 128, 2, 0, 0, 576),
    Level("1.2", 12, 6000, 396, 2376, 384, 1000, 128, 2, 0, 0, 576),
    Level("1.3", 13, 11880, 396, 2376, 768, 2000, 128, 2, 0, 0, 576),
    Level("2", 20, 11880, 396, 2376, 2000, 2000, 128, 2, 0, 0, 576),
    Level("2.1", 21, 19800, 792, 4752, 4000, 4000, 256, 2, 0, 0, 576),
    Level("2.2", 22, 20250, 1620, 8100, 4000, 4000, 256, 2, 0, 0, 576),
    Level("3", 30, 40500, 1620, 8100, 10000, 10000, 256, 2, 32, 22, 576),
    Level("3.1", 31, 108000, 3600, 18000, 14000, 14000, 512, 4, 16, 60, 0),
    Level("3.2", 32, 216000, 5120, 20480, 20000, 20000, 512, 4, 16, 60, 0),
    Level("4", 40, 245760, 8192, 32768, 20000, 25000, 512, 4, 16, 60, 0),
    Level("4.1", 41, 245760, 8192, 32768, 50000, 62500, 512, 2, 16, 24, 0),
    Level("4.2", 42, 522240, 8704, 34816, 50000, 62500, 512, 2, 16, 24, 0),
    Level("5", 50, 589824, 22080, 110400, 135000, 135000, 512, 2, 16, 24, 0),
    Level("5.1", 51, 983040, 36864, 184320, 240000, 240000, 512, 2, 16, 24, 0),
    Level("5.2", 52, 2073600, 36864, 184320, 240000, 240000, 512, 2, 16, 24, 0),
    Level("6", 60, 4177920, 139264, 696320, 240000, 240000, 8192, 2, 16, 24, 0),
    Level("6.1", 61, 8355840, 139264, 696320, 480000, 480000, 8192, 2, 16, 24, 0),
    Level("6.2", 62, 16711680, 139264, 696320, 800000, 800000, 8192, 2, 16, 24, 0),
)


def level_of(profile_idc: int, level_idc: int, constraint_set3_flag: int) -> Level | None:
    if level_idc == 11 and constraint_set3_flag and profile_idc in (66, 77, 88):
        level_idc = 9
    return next((level for level in LEVELS if level.idc == level_idc), None)


def lowest_level(demand: Demand) -> Level | None:
    """None if no level is enough. Level 1b, which profiles signal in different ways, is passed over."""
    return next((level for level in LEVELS if level.name != "1b" and not any(level.breaches(demand))), None)
