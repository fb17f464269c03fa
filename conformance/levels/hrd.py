"""Annex C of H.264: whether a stream keeps to the coded picture buffers that its own VUI and SEI describe."""

from __future__ import annotations

import math
from collections import deque
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.hrd import (
    BUFFERING_PERIOD_TYPE,
    CLOCK,
    PICTURE_TIMING_TYPE,
    Schedule,
    either_hrd,
    schedules,
)

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.bitstream.fields import Header
    from bitskip.media.scanning.scanner import AccessUnit

VCL_TYPES = (*range(1, 6), units.FILLER, *units.ABS_SLICES)
MOVABLE_TYPES = (units.SPS, units.PPS, units.DELIMITER)  # containers add and remove these
ROUNDING = Fraction(1, CLOCK)  # seconds: initial delays are stated no finer


class Fault(NamedTuple):
    kind: str
    reason: str


class Buffer:
    """C.1, C.3: one coded picture buffer. Times are in seconds from the arrival of the first bit."""

    def __init__(self, schedule: Schedule, tick: Fraction, is_low_delay: bool) -> None:
        self._schedule, self._tick, self._is_low_delay = schedule, tick, is_low_delay
        self._period_start: Fraction | None = None  # t_r,n(n_b)
        self._earliness = Fraction(0)  # how long before its removal an access unit may start to arrive
        self._arrived = Fraction(0)  # t_af(n - 1)
        self._waiting: deque[tuple[Fraction, int]] = deque()  # removal time and bits of each access unit
        self._fullness = 0  # their bits
        self.removal = Fraction(0)  # t_r(n)

    def add(self, bits: int, removal_delay: int, initial: Header | None) -> Iterator[Fault]:
        """`initial` has the delays of the buffering period that starts here, as one must with the first."""
        rate, _, is_cbr = self._schedule
        earliness = self._earliness
        if initial:
            earliness = Fraction(initial.initial_cpb_removal_delay, CLOCK)
            self._earliness = earliness + Fraction(initial.initial_cpb_removal_delay_offset, CLOCK)
        is_first = self._period_start is None
        nominal = earliness if self._period_start is None else self._period_start + self._tick * removal_delay
        if initial:
            self._period_start = nominal
            yield from self._check_initial_delay(
                initial.initial_cpb_removal_delay, None if is_first else nominal
            )
        start = self._arrived if is_cbr else max(self._arrived, nominal - earliness)
        end = self._arrived = start + Fraction(bits, rate)
        previous, self.removal = self.removal, nominal
        if end > nominal and self._is_low_delay:
            self.removal += self._tick * math.ceil((end - nominal) / self._tick)
        elif end > nominal + ROUNDING:
            late = f"{float(end - nominal) * 1000:.3g} ms"
            yield Fault(
                "underflow", f"the buffer underflows: the picture's last bit comes {late} after its removal"
            )
        if not is_first and nominal <= previous and not self._is_low_delay:
            yield Fault("order", "the picture is removed no later than the one before it")
        yield from self._check_fullness(bits, start, end)
        self._waiting.append((self.removal, bits))
        self._fullness += bits

    def _check_initial_delay(self, delay: int, nominal: Fraction | None) -> Iterator[Fault]:
        """D.2.2, and C-15 to C-17: a decoder that starts here must find the buffer as the stream says."""
        rate, size, is_cbr = self._schedule
        if not 0 < delay <= (most := math.ceil(Fraction(CLOCK * size, rate))):
            yield Fault("range", f"initial_cpb_removal_delay is {delay}, and must be from 1 to {most}")
        if nominal is not None:
            gap = CLOCK * (nominal - self._arrived)
            reason = f"initial_cpb_removal_delay is {delay}, but the buffer has filled for {round(gap)}"
            if delay > math.ceil(gap) + 1:
                yield Fault("long", reason)
            elif is_cbr and delay < math.floor(gap) - 1:
                yield Fault("short", reason)

    def _check_fullness(self, bits: int, start: Fraction, end: Fraction) -> Iterator[Fault]:
        """The buffer is fullest just before a removal, or when the access unit has arrived."""
        rate, size, _ = self._schedule
        peak = Fraction(0)
        while self._waiting and self._waiting[0][0] <= end:
            time, removed = self._waiting.popleft()
            peak = max(peak, self._fullness + max(time - start, Fraction(0)) * rate)
            self._fullness -= removed
        if (peak := max(peak, Fraction(self._fullness + bits))) > size + rate * ROUNDING:
            yield Fault("overflow", f"the buffer of {size} bits overflows by {math.ceil(peak - size)}")


class Hrd:
    """All the buffers of a stream. Is shown each access unit in decoding order.

    A container keeps neither start codes nor the places of parameter sets. So without `has_exact_sizes`
    each NAL buffer is run with the least and the most that there can have been, and both must fail.
    """

    def __init__(self, has_exact_sizes: bool) -> None:
        self._has_exact_sizes = has_exact_sizes
        self._vui: Header | None = None
        self._buffers: dict[tuple[str, int], list[Buffer]] = {}
        self._delay = 0  # the latest cpb_removal_delay of this buffering period, without its wrapping
        self._sets_size = 0
        self.stated: dict[str, None] = {}  # a description of each buffer
        self.checked = self.unchecked = 0  # access units
        self.interval: Fraction | None = None  # between the latest removal and the one before

    def restart(self) -> None:
        self._buffers = {}

    def add(self, picture: AccessUnit) -> list[Fault]:
        vui, self.interval = picture.sps and picture.sps.vui, None
        if not (vui and (hrd := either_hrd(vui))):
            self.restart()
            return []
        if vui is not self._vui and vui != self._vui:
            self.restart()
        self._vui = vui
        period, timing = (_message(picture, kind) for kind in (BUFFERING_PERIOD_TYPE, PICTURE_TIMING_TYPE))
        is_running = bool(self._buffers)
        if not (timing and (period or is_running) and vui.time_scale and vui.num_units_in_tick):
            self.unchecked += 1
            self.restart()
            return [Fault("timing", "the picture has no picture timing SEI")] if is_running else []
        if not is_running:
            self._start(vui)
        modulus = 2 << hrd.cpb_removal_delay_length_minus1
        delay = self._delay + (timing.cpb_removal_delay - self._delay) % modulus
        if delay - self._delay > modulus // 2:  # likelier a step back than a leap
            delay = timing.cpb_removal_delay
        self._delay = 0 if period else delay
        leader = next(iter(self._buffers.values()))[0]
        previous, faults = leader.removal, list(self._faults(picture, delay, period))
        if picture.is_idr and not period:
            faults.append(Fault("period", "an IDR picture has no buffering period SEI"))
        self.interval = leader.removal - previous if is_running and leader.removal > previous else None
        self.checked += 1
        return faults

    def _start(self, vui: Header) -> None:
        tick = Fraction(vui.num_units_in_tick, vui.time_scale)
        for kind in ("nal", "vcl"):
            for number, schedule in enumerate(schedules(vui[f"{kind}_hrd"])):
                count = 1 if kind == "vcl" or self._has_exact_sizes else 2
                self._buffers[kind, number] = [
                    Buffer(schedule, tick, vui.low_delay_hrd_flag) for _ in range(count)
                ]
                rate = f"{'CBR' if schedule.is_cbr else 'VBR'} at {schedule.bit_rate / 1000:,g} kbit/s"
                self.stated[f"{kind.upper()} {rate} in {schedule.cpb_size / 1000:,g} kbit"] = None

    def _faults(self, picture: AccessUnit, delay: int, period: Header | None) -> Iterator[Fault]:
        sizes = self._sizes(picture)
        for (kind, number), buffers in self._buffers.items():
            initial = period[kind][number] if period else None
            runs = [
                list(one.add(8 * size, delay, initial))
                for one, size in zip(buffers, sizes[kind], strict=True)
            ]
            name = f"{kind.upper()} HRD" + f" {number}" * ((kind, 1) in self._buffers)
            for fault in runs[0]:
                if fault.kind in {other.kind for other in runs[-1]}:
                    yield Fault(f"{name} {fault.kind}", f"{name}: {fault.reason}")

    def _sizes(self, picture: AccessUnit) -> dict[str, list[int]]:
        """C.1: in bytes, of the type I and the type II bitstream."""
        sizes = [(units.unit_type(unit.data), len(unit.data)) for unit in picture.units]
        vcl = [sum(size for kind, size in sizes if kind in VCL_TYPES)]
        if self._has_exact_sizes:
            return {"vcl": vcl, "nal": [picture.end - picture.start]}
        fixed = [size for kind, size in sizes if kind not in MOVABLE_TYPES]
        sets = sum(4 + size for kind, size in sizes if kind in (units.SPS, units.PPS))
        self._sets_size = max(self._sets_size, sets)
        movable = (self._sets_size if picture.is_entry else sets) + 6  # and a delimiter
        return {"vcl": vcl, "nal": [sum(fixed) + 3 * len(fixed), sum(fixed) + 4 * len(fixed) + movable]}


def _message(picture: AccessUnit, payload_type: int) -> Header | None:
    return next((message for message in picture.messages if message.payload_type == payload_type), None)
