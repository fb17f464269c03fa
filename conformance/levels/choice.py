"""Finds the lowest level that holds an encoder's stream, and writes it into the stream."""

from __future__ import annotations

from array import array
from collections import deque
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.nal import START_CODE, split_units
from bitskip.bitstream.rates import Load, Meter
from bitskip.conformance.levels.rules import rules_for
from bitskip.media.scanning.scanner import scanner_for
from bitskip.picture.errors import OptionError, notify
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.encoder.options import Options
    from bitskip.encoder.packet import Packet
    from bitskip.picture.frame import Frame

JITTER = Fraction(1, 1000)  # seconds: containers round times to this
SHORTEST_INTERVAL = Fraction(1, 172)  # a recorder's frames that come in a burst are taken to be so far apart


class LevelChoice:
    """Is shown the frames, and then their access units. With `is_final` the level cannot be changed."""

    def __init__(self, options: Options, is_final: bool) -> None:
        self._options, self._is_final = options, is_final
        self._rules, self._scanner = rules_for(options.codec), scanner_for(options.codec, orders=False)
        self._meter: Meter | None = None  # of the level that is final, or that was asked for
        self._loads = array("d")  # of each picture in turn: slices, bytes of the VCL, all bytes, and interval
        self._sets: list[bytes] = []
        self._sps: Header | None = None
        self._intervals: deque[Fraction] = deque()
        self._first: Frame | None = None
        self._time: Fraction | None = None

    def watch(self, frame: Frame) -> Frame:
        """The level must hold both at the rate that the stream states, and at the frames' own times."""
        interval = 1 / (frame.display.fps or DEFAULT_FPS)
        if frame.time is not None and self._time is not None and frame.time > self._time:
            interval = min(interval, max(frame.time - self._time + JITTER, SHORTEST_INTERVAL))
        self._first, self._time = self._first or frame, frame.time
        self._intervals.append(interval)
        return frame

    def add(self, packet: Packet) -> None:
        """Raises as soon as a level that was asked for cannot hold.

        One that is chosen here also holds the bytes that converting ABS adds.
        """
        growth = max(packet.counters["abs.standard_bytes"] - packet.counters["abs.bytes"], 0)
        for picture in self._scanner.access_units(split_units(packet.data)):
            sps = self._sps or self._start([unit.data for unit in picture.units])
            load = self._rules.load(picture, sps, self._intervals.popleft())
            if growth and not self._options.level:
                load = load._replace(vcl_bytes=load.vcl_bytes + growth, nal_bytes=load.nal_bytes + growth)
            if not self._is_final:
                self._loads.extend((load.slices, load.vcl_bytes, load.nal_bytes, float(load.interval or 0)))
            if self._meter and (reason := self._breach(self._judged, self._meter, load)):
                if self._options.level:
                    raise OptionError(f"the stream does not fit its level: {reason}")
                notify(f"the stream exceeds the level that went out before it: {reason}")
                self._meter = None

    def restated(self, data: bytes) -> bytes:
        """Of a packet, once all have been added."""
        for old, new in self._replacements.items():
            data = data.replace(old, new)
        return data

    @cached_property
    def _replacements(self) -> dict[bytes, bytes]:
        """The parameter sets as they went out, and as they should be."""
        level = self._lowest()
        pairs = ((unit, self._rules.restated(unit, level)) for unit in self._sets)
        return {START_CODE + old: START_CODE + new for old, new in pairs if old != new}

    def _start(self, units: list[bytes]) -> Header:
        scanner = self._scanner
        sps = self._sps = scanner.latest_sps
        assert sps
        self._sets = [unit for unit in units if scanner.kind_of(unit) in scanner.PARAMETER_SETS]
        self._levels = self._rules.candidates(sps, self._options.level) or [self._rules.stated(sps)]
        self._judged = self._rules.stated(sps) if self._is_final else self._levels[-1]
        if self._is_final or self._options.level:
            self._meter = Meter(self._rules.rate_limits(self._judged, sps))
        return sps

    def _lowest(self) -> Any:
        assert self._sps and self._first
        kept, unsafe, reason = None, None, None
        if self._options.codec == "h264":
            from bitskip.encoder.h264.configuration import Configuration

            kept = Configuration(self._options, self._first).level
        for level in self._levels:
            if reason := self._first_breach(level, self._sps):
                continue
            if self._rules.vectors_hold(level, kept, self._sps):
                return level
            unsafe = unsafe or level
        if unsafe:
            notify(f"the rate needs level {unsafe.name}, which may allow fewer vectors than were used")
        else:
            notify(f"the stream exceeds every level: {reason}")
        return unsafe or self._levels[-1]

    def _first_breach(self, level: Any, sps: Header) -> str | None:
        meter, size, numbers = Meter(self._rules.rate_limits(level, sps)), self._rules.size(sps), self._loads
        rows = zip(*4 * [iter(numbers)], strict=True)
        loads = (Load(size, int(slices), int(vcl), int(nal), interval) for slices, vcl, nal, interval in rows)
        return next(filter(None, (self._breach(level, meter, load) for load in loads)), None)

    def _breach(self, level: Any, meter: Meter, load: Load) -> str | None:
        assert self._sps
        breaches = meter.breaches(load) or self._rules.other_breaches(level, self._sps, load.slices)
        return next((breach.reason for breach in breaches), None)
