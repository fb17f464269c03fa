"""Finds the lowest level that holds an encoder's stream, and writes it into the stream."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.nal import START_CODE, split_units
from bitskip.bitstream.rates import Meter
from bitskip.conformance.levels.rules import rules_for
from bitskip.media.planar import notify
from bitskip.media.scanning.scanner import scanner_for
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.encoder.options import Options
    from bitskip.picture.frame import Frame

JITTER = Fraction(1, 1000)  # seconds: containers round times to this
SHORTEST_INTERVAL = Fraction(1, 172)  # a recorder's frames that come in a burst are taken to be so far apart


class LevelChoice:
    """Is shown the frames, and then their access units. Levels drop out as the stream exceeds them."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._rules, self._scanner = rules_for(options.codec), scanner_for(options.codec, orders=False)
        self._meters: dict[Any, Meter] = {}
        self._sets: list[bytes] = []
        self._sps: Header | None = None
        self._intervals: deque[Fraction] = deque()
        self._first: Frame | None = None
        self._time: Fraction | None = None
        self._reason = ""  # why the latest level dropped out
        self._stated_fails = ""  # why the level that went out does not hold

    def watch(self, frame: Frame) -> Frame:
        """The level must hold both at the rate that the stream states, and at the frames' own times."""
        interval = 1 / (frame.display.fps or DEFAULT_FPS)
        if frame.time is not None and self._time is not None and frame.time > self._time:
            interval = min(interval, max(frame.time - self._time + JITTER, SHORTEST_INTERVAL))
        self._first, self._time = self._first or frame, frame.time
        self._intervals.append(interval)
        return frame

    def add(self, data: bytes) -> None:
        """Raises as soon as a level that was asked for cannot hold."""
        for picture in self._scanner.access_units(split_units(data)):
            if self._sps is None:
                self._start([unit.data for unit in picture.units])
            assert self._sps
            load = self._rules.load(picture, self._sps, self._intervals.popleft())
            for level, meter in list(self._meters.items()):
                for breach in (
                    *meter.breaches(load),
                    *self._rules.other_breaches(level, self._sps, load.slices),
                ):
                    self._meters.pop(level, None)
                    self._reason = breach.reason
                    if level == self._stated:
                        self._stated_fails = breach.reason
        if self._options.level and not self._meters:
            raise OptionError(f"the stream does not fit its level: {self._reason}")

    def warn_if_exceeded(self) -> None:
        """For a stream that has gone out as it was."""
        if reason := self._stated_fails or (
            self._stated not in self._meters and "it is too low for the pictures"
        ):
            notify(
                f"the stream exceeds the level that went out before it: {reason}; a file gets the right one"
            )

    def replacements(self) -> dict[bytes, bytes]:
        """The parameter sets as they went out, and as they should be."""
        assert self._sps
        levels = list(self._meters)
        if not levels:
            notify(f"the stream exceeds every level: {self._reason or 'its pictures are too large'}")
            levels = self._rules.candidates(self._sps, None)[-1:] or [self._stated]
        elif self._options.codec == "h264" and self._first:
            from bitskip.encoder.h264.configuration import Configuration

            kept = Configuration(self._options, self._first).level
            safe = [level for level in levels if self._rules.vectors_hold(level, kept, self._sps)]
            if not safe:
                notify(f"the rate needs level {levels[0].name}, which may allow fewer vectors")
            levels = safe or levels
        pairs = ((unit, self._rules.restated(unit, levels[0])) for unit in self._sets)
        return {START_CODE + old: START_CODE + new for old, new in pairs if old != new}

    def _start(self, units: list[bytes]) -> None:
        scanner = self._scanner
        sps = self._sps = scanner.latest_sps
        assert sps
        self._sets = [unit for unit in units if scanner.kind_of(unit) in scanner.PARAMETER_SETS]
        self._stated = self._rules.stated(sps)
        levels = self._rules.candidates(sps, self._options.level)
        self._meters = {level: Meter(self._rules.rate_limits(level, sps)) for level in levels}
