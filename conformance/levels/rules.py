"""What is asked of each codec's table of levels."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from bitskip.bitstream.rates import Load

if TYPE_CHECKING:
    from collections.abc import Iterator
    from fractions import Fraction

    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.rates import Breach, RateLimits
    from bitskip.media.scanning.scanner import AccessUnit

Level = TypeVar("Level")


class Rules(ABC, Generic[Level]):
    @abstractmethod
    def candidates(self, sps: Header, name: str | None) -> list[Level]:
        """From the lowest: the levels of that name, or any, that hold the pictures' size and references."""

    @abstractmethod
    def stated(self, sps: Header) -> Level | None:
        """None if it is one whose rates are not known here."""

    @abstractmethod
    def rate_limits(self, level: Level, sps: Header) -> RateLimits: ...

    @abstractmethod
    def size(self, sps: Header) -> int:
        """Of a frame, in the unit of the rate limits."""

    @abstractmethod
    def restated(self, unit: bytes, level: Level) -> bytes:
        """A parameter set with this level in it. Its length does not change."""

    def other_breaches(self, level: Level, sps: Header, slices: int) -> Iterator[Breach]:
        """Of the limits that neither a decoder nor a meter checks."""
        return iter(())

    def vectors_hold(self, level: Level, coded_for: Level, sps: Header) -> bool:
        """Whether all vectors that keep to the limits of `coded_for` are legal at this level."""
        return True

    def load(self, picture: AccessUnit, sps: Header, interval: Fraction | None) -> Load:
        size = self.size(sps) // (1 + picture.is_field)
        return Load(size, picture.slices, picture.vcl_bytes, picture.nal_bytes, interval, picture.is_field)


def rules_for(codec: str) -> Rules[Any]:
    """Loads that codec alone."""
    if codec == "hevc":
        from bitskip.conformance.levels.hevc import HevcRules

        return HevcRules()
    from bitskip.conformance.levels.h264 import H264Rules

    return H264Rules()
