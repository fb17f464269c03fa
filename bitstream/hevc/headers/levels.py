"""Annex A: the limits of each level and tier."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from bitskip.bitstream.rates import RateLimits

UNSTATED = (0, 255)  # general_level_idc: HM's default, and level 8.5, which has no limits
SMALLEST_BUFFER = 350  # MaxCPB of level 1; that of the others holds one second
# MinCrBase by general_level_idc, for the Main tier; otherwise 2. In the High tier it is 4.
COMPRESSIONS = {120: 4, 123: 4, 150: 6, 153: 8, 156: 8, 180: 8, 183: 8, 186: 6}


@dataclass(frozen=True)
class Demand:
    """What a stream needs. A zero is not checked."""

    width: int
    height: int
    fps: Fraction | int = 0
    slices: int = 0  # segments in a picture
    tile_rows: int = 0
    tile_columns: int = 0
    buffered_pictures: int = 0
    bitrate: float = 0  # bits a second
    picture_bits: int = 0  # of the largest picture


class Level(NamedTuple):
    """A row of Tables A.8 and A.9."""

    idc: int
    picture_size: int  # MaxLumaPs
    sample_rate: int  # MaxLumaSr
    slices: int
    tile_rows: int
    tile_columns: int
    tier: int  # 0 for Main, 1 for High
    bitrate: int  # MaxBR, in kbit/s

    @property
    def number(self) -> str:
        return f"{self.idc / 30:g}"

    @property
    def name(self) -> str:
        return self.number + " (High tier)" * self.tier

    def buffered_pictures(self, size: int) -> int:
        """A.4.2: MaxDpbSize."""
        quarters = -(-4 * size // self.picture_size)
        return {1: 16, 2: 12, 3: 8}.get(quarters, 6)

    def rate_limits(self, depth: int) -> RateLimits:
        """A.4.2, for the Main profiles."""
        return RateLimits(
            level=self.name,
            unit="luma samples",
            unit_rate=self.sample_rate,
            picture_rate=300,
            bytes_per_unit=(1.5 if depth == 8 else 1.875)
            / (4 if self.tier else COMPRESSIONS.get(self.idc, 2)),
            units_per_slice=self.picture_size / self.slices,
            bitrate=1000 * self.bitrate,
            buffer=1000 * max(self.bitrate, SMALLEST_BUFFER),
            nal_factor=1.1,
            limits_first_slices=False,  # that limit falls as the level rises, and HM does not keep to it
        )

    def breaches(self, demand: Demand) -> Iterator[str]:
        """A sentence for each limit that the demand exceeds."""
        size = demand.width * demand.height
        for what, value, limit in (
            ("luma samples in a picture", size, self.picture_size),
            ("luma samples along a side", max(demand.width, demand.height), isqrt(8 * self.picture_size)),
            ("luma samples a second", size * demand.fps, self.sample_rate),
            ("slice segments in a picture", demand.slices, self.slices),
            ("rows of tiles", demand.tile_rows, self.tile_rows),
            ("columns of tiles", demand.tile_columns, self.tile_columns),
            ("pictures in the picture buffer", demand.buffered_pictures, self.buffered_pictures(size)),
            ("bits a second", demand.bitrate, 1000 * self.bitrate),
            ("bits in a picture", demand.picture_bits, 1000 * max(self.bitrate, SMALLEST_BUFFER)),
        ):
            if value > limit:
                yield f"level {self.name} allows {limit} {what}, not {round(value)}"


_ROWS = {
    (30, 36864, 552960, 16, 1, 1): [128],
    (60, 122880, 3686400, 16, 1, 1): [1500],
    (63, 245760, 7372800, 20, 1, 1): [3000],
    (90, 552960, 16588800, 30, 2, 2): [6000],
    (93, 983040, 33177600, 40, 3, 3): [10000],
    (120, 2228224, 66846720, 75, 5, 5): [12000, 30000],
    (123, 2228224, 133693440, 75, 5, 5): [20000, 50000],
    (150, 8912896, 267386880, 200, 11, 10): [25000, 100000],
    (153, 8912896, 534773760, 200, 11, 10): [40000, 160000],
    (156, 8912896, 1069547520, 200, 11, 10): [60000, 240000],
    (180, 35651584, 1069547520, 600, 22, 20): [60000, 240000],
    (183, 35651584, 2139095040, 600, 22, 20): [120000, 480000],
    (186, 35651584, 4278190080, 600, 22, 20): [240000, 800000],
}
LEVELS = [
    Level(*row, tier, bitrate) for row, bitrates in _ROWS.items() for tier, bitrate in enumerate(bitrates)
]
HIGHEST = LEVELS[-1]


def level_of(idc: int, tier: int) -> Level | None:
    return next((level for level in LEVELS if (level.idc, level.tier) == (idc, tier)), None)


def lowest_level(demand: Demand) -> Level | None:
    return next((level for level in LEVELS if not any(level.breaches(demand))), None)
