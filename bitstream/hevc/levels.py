"""Annex A: the limits of each level, as far as they do not depend on the bit rate."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import NamedTuple


@dataclass(frozen=True)
class Demand:
    """What a stream needs."""

    width: int
    height: int
    fps: Fraction | int = 0
    slices: int = 1  # segments in a picture
    tile_rows: int = 1
    tile_columns: int = 1
    buffered_pictures: int = 1


class Level(NamedTuple):
    """A row of Tables A.8 and A.9."""

    idc: int
    picture_size: int  # MaxLumaPs
    sample_rate: int  # MaxLumaSr
    slices: int
    tile_rows: int
    tile_columns: int

    @property
    def name(self) -> str:
        return f"{self.idc / 30:g}"

    @property
    def longest_side(self) -> int:
        return isqrt(8 * self.picture_size)

    def holds_size(self, width: int, height: int) -> bool:
        return width * height <= self.picture_size and max(width, height) <= self.longest_side

    def buffered_pictures(self, size: int) -> int:
        """A.4.2: MaxDpbSize."""
        quarters = -(-4 * size // self.picture_size)
        return {1: 16, 2: 12, 3: 8}.get(quarters, 6)

    def breaches(self, demand: Demand) -> Iterator[str]:
        """A sentence for each limit that the demand exceeds."""
        size = demand.width * demand.height
        for what, value, limit in (
            ("luma samples in a picture", size, self.picture_size),
            ("luma samples along a side", max(demand.width, demand.height), self.longest_side),
            ("luma samples a second", size * demand.fps, self.sample_rate),
            ("slice segments in a picture", demand.slices, self.slices),
            ("rows of tiles", demand.tile_rows, self.tile_rows),
            ("columns of tiles", demand.tile_columns, self.tile_columns),
            ("pictures in the picture buffer", demand.buffered_pictures, self.buffered_pictures(size)),
        ):
            if value > limit:
                yield f"level {self.name} allows {limit} {what}, not {round(value)}"


UNLIMITED = 255  # the idc of level 8.5
LEVELS = (
    Level(30, 36864, 552960, 16, 1, 1),
    Level(60, 122880, 3686400, 16, 1, 1),
    Level(63, 245760, 7372800, 20, 1, 1),
    Level(90, 552960, 16588800, 30, 2, 2),
    Level(93, 983040, 33177600, 40, 3, 3),
    Level(120, 2228224, 66846720, 75, 5, 5),
    Level(123, 2228224, 133693440, 75, 5, 5),
    Level(150, 8912896, 267386880, 200, 11, 10),
    Level(153, 8912896, 534773760, 200, 11, 10),
    Level(156, 8912896, 1069547520, 200, 11, 10),
    Level(180, 35651584, 1069547520, 600, 22, 20),
    Level(183, 35651584, 2139095040, 600, 22, 20),
    Level(186, 35651584, 4278190080, 600, 22, 20),
)


def level_of(idc: int) -> Level | None:
    return next((level for level in LEVELS if level.idc == idc), None)


def lowest_level(demand: Demand) -> Level | None:
    return next((level for level in LEVELS if not any(level.breaches(demand))), None)
