"""Annex A of both codecs: the limits that depend on when pictures come, and a meter for them."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Iterator

ROUNDING = 1 + 1e-9  # a stream may use a limit to the full


class RateLimits(NamedTuple):
    """Those of one level in one profile. A zero is no limit."""

    level: str
    unit: str  # what the size of a picture counts
    unit_rate: int  # MaxMBPS or MaxLumaSr
    picture_rate: int  # 1 / fR
    bytes_per_unit: float  # what MinCR leaves
    units_per_slice: float  # SliceRate
    bitrate: int  # of the VCL, in bits a second
    buffer: int  # of the VCL, in bits
    nal_factor: float  # how much more all units together may take
    limits_first_slices: bool = True


class Load(NamedTuple):
    """What one access unit asks of a decoder."""

    size: int  # in macroblocks or luma samples
    slices: int
    vcl_bytes: int
    nal_bytes: int
    interval: Fraction | float | None  # seconds since the one before, or at the stated rate; None if unknown
    is_field: bool = False


class Breach(NamedTuple):
    limit: str  # the standard's name for it
    reason: str
    is_common: bool = False  # x264 and JM do not keep to it either


class Meter:
    """Is shown each access unit in decoding order."""

    def __init__(self, limits: RateLimits) -> None:
        self.limits = limits
        self._previous: Load | None = None
        self._backlogs = [0.0, 0.0]  # bits of the VCL, and of all units, that the channel has yet to carry

    def breaches(self, load: Load) -> list[Breach]:
        found = [*self._pace(load), *self._compression(load), *self._delivery(load)]
        self._previous = load
        return [one._replace(reason=f"level {self.limits.level} allows {one.reason}") for one in found]

    def _pace(self, load: Load) -> Iterator[Breach]:
        limits, previous = self.limits, self._previous or load
        if not load.interval:
            return
        rate = 1 / float(load.interval)
        if previous.size * rate > limits.unit_rate * ROUNDING:
            reason = f"{limits.unit_rate} {limits.unit} a second, not {round(previous.size * rate)}"
            yield Breach("MaxMBPS", reason)
        if (frames := rate / (1 + previous.is_field)) > limits.picture_rate * ROUNDING:
            yield Breach("fR", f"{limits.picture_rate} frames a second, not {frames:.4g}", True)

    def _compression(self, load: Load) -> Iterator[Breach]:
        """A picture may have bytes and slices in proportion to the time that there is for it."""
        limits = self.limits
        has_slice_limit = limits.units_per_slice and (self._previous or limits.limits_first_slices)
        if self._previous is None:
            units = max(load.size, limits.unit_rate / limits.picture_rate / (1 + load.is_field))
            which = "the first picture"
        elif load.interval:
            units, which = limits.unit_rate * float(load.interval), "a picture at this rate"
        else:
            return
        if limits.bytes_per_unit and load.nal_bytes > (most := int(units * limits.bytes_per_unit * ROUNDING)):
            yield Breach("MinCR", f"{most} bytes in {which} (MinCR), not {load.nal_bytes}", True)
        if has_slice_limit and load.slices > (most := max(int(units / limits.units_per_slice * ROUNDING), 1)):
            yield Breach("SliceRate", f"{most} slices in {which} (SliceRate), not {load.slices}", True)

    def _delivery(self, load: Load) -> Iterator[Breach]:
        """No schedule within the level can deliver a stream that overflows this leaky bucket."""
        for kind, (factor, size) in enumerate(
            ((1, load.vcl_bytes), (self.limits.nal_factor, load.nal_bytes))
        ):
            bitrate, buffer = round(factor * self.limits.bitrate), round(factor * self.limits.buffer)
            left = max(self._backlogs[kind] - bitrate * float(load.interval), 0) if load.interval else 0
            self._backlogs[kind] = left + 8 * size
            if self._backlogs[kind] > buffer:
                reason = f"{bitrate} bits a second with a buffer of {buffer} bits, and the stream needs more"
                yield Breach("MaxBR", reason)


def sustains(limits: RateLimits, size: int, slices: int, picture_bytes: int, fps: Fraction | float) -> bool:
    """Whether the first picture and the next may be like this. The bit rate is left out."""
    meter, load = Meter(limits), Load(size, slices, picture_bytes, picture_bytes, 1 / fps)
    return all(breach.limit == "MaxBR" for _ in range(2) for breach in meter.breaches(load))
