"""The part of `verify` that needs no pictures: the level's limits on rates, and the stream's own HRD."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from typing import TYPE_CHECKING

from bitskip.bitstream.nal import NalSplitter, NalUnit
from bitskip.bitstream.rates import Meter
from bitskip.conformance.checks import Tally
from bitskip.conformance.levels.rules import rules_for
from bitskip.conformance.report import Check, Finding
from bitskip.conformance.words import counted
from bitskip.decoder.detection import codec_of, looks_like_junk
from bitskip.media.scanning.scanner import scanner_for
from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from collections.abc import Iterable

    from bitskip.bitstream.fields import Header
    from bitskip.conformance.levels.hrd import Hrd
    from bitskip.decoder.codec import Observer
    from bitskip.media.containers.track import Track
    from bitskip.media.scanning.scanner import AccessUnit, Scanner
    from bitskip.media.stream import Chunk

CONTAINER_SLACK = Fraction(101, 100)  # a container's clock is not the stream's own


class RateCheck:
    """Is shown each chunk. Breaches of the level go to `syntax`."""

    def __init__(self, track: Track | None, syntax: Observer) -> None:
        self._track, self._syntax = track, syntax
        self._splitter = NalSplitter()
        self._scanner: Scanner | None = None
        self._hrd: Hrd | None = None
        self._hrd_faults, self._has_other_hrd = Tally(), False
        self._meter: Meter | None = None
        self._samples: deque[tuple[int, Chunk]] = deque()  # each with the offset at which it ends
        self._position, self._frame = 0, -1
        self._previous: tuple[AccessUnit, int | None] | None = None  # with its decoding stamp
        self._told: set[str] = set()
        self.unchecked = ""  # what was not checked, and why

    def add(self, chunk: Chunk) -> None:
        self._position += len(chunk.data)
        if self._track:
            self._samples.append((self._position, chunk._replace(data=b"")))
        self._scan(self._splitter.feed(chunk.data))

    def finish(self) -> None:
        self._scan(self._splitter.flush())
        if self._scanner and (last := self._scanner.finish()):
            self._check(last)

    def hrd_result(self, whole: bool) -> Check | None:
        """None if the stream states no HRD."""
        hrd = self._hrd
        if self._has_other_hrd:
            return Check("skipped", "HEVC's HRD is not checked")
        if not (hrd and hrd.checked + hrd.unchecked):
            return None
        if not hrd.checked:
            return Check(
                "skipped", "the stream has HRD parameters, but not the SEI messages that go with them"
            )
        self._hrd_faults.frames = self._frame + 1
        detail = f"no underflow or overflow: {'; '.join(hrd.stated)}"
        if hrd.unchecked:
            detail += f"; not checked: {counted(hrd.unchecked, 'picture')} before a buffering period"
        return self._hrd_faults.verdict(whole, detail)

    def _scan(self, units: Iterable[NalUnit]) -> None:
        for unit in units:
            if self._scanner is None and (codec := codec_of(unit)) and not looks_like_junk(unit):
                self._start(codec)
            if self._scanner and (picture := self._scanner.feed(unit)):
                self._check(picture)

    def _start(self, codec: str) -> None:
        self._scanner, self._rules = scanner_for(codec, orders=codec != "hevc"), rules_for(codec)
        if codec != "hevc":
            from bitskip.conformance.levels.hrd import Hrd

            self._hrd = Hrd(has_exact_sizes=self._track is None)

    def _check(self, picture: AccessUnit) -> None:
        while len(self._samples) > 1 and self._samples[0][0] <= picture.offset:
            self._samples.popleft()
        sample = self._samples[0][1] if self._samples else None
        if not (sps := picture.sps):
            return
        self._frame += not picture.is_second_field
        if self._hrd:
            if sample and sample.is_cut:
                self._hrd.restart()
            for kind, reason in self._hrd.add(picture):
                self._hrd_faults.note(
                    Finding(reason, self._frame, byte=picture.offset), is_repeat=not self._is_new(kind)
                )
        else:
            self._has_other_hrd |= bool(sps.vui and sps.vui.get("hrd"))
        stamp = sample.place[3] if sample and sample.place else None
        self._check_level(picture, sps, self._interval(picture, sps, stamp))
        self._previous = picture, stamp

    def _check_level(self, picture: AccessUnit, sps: Header, interval: Fraction | None) -> None:
        if (level := self._rules.stated(sps)) is None:
            self.unchecked = "limits on rates, which are not known for this level and profile"
            return
        if self._previous and interval is None:
            self.unchecked = "the level's limits on rates, as neither the stream nor a container gives times"
        limits = self._rules.rate_limits(level, sps)
        if not self._meter or self._meter.limits != limits:
            self._meter = Meter(limits)
        breaches = self._meter.breaches(self._rules.load(picture, sps, interval))
        for breach in (*breaches, *self._rules.other_breaches(level, sps, picture.slices)):
            if self._is_new(breach.limit):
                error = StreamError(breach.reason, frame=self._frame, byte=picture.offset)
                (self._syntax.excess if breach.is_common else self._syntax.violation)(error)

    def _interval(self, picture: AccessUnit, sps: Header, stamp: int | None) -> Fraction | None:
        """The longest time that there can have been since the access unit before."""
        (previous, earlier), vui, track = self._previous or (picture, None), sps.vui, self._track
        if self._hrd and self._hrd.interval:
            return self._hrd.interval
        if vui and vui.get("fixed_frame_rate_flag") and vui.time_scale and vui.num_units_in_tick:
            return max(previous.fields_shown, picture.fields_shown) * Fraction(
                vui.num_units_in_tick, vui.time_scale
            )
        if not (self._previous and track and track.fps):
            return None
        gap = (stamp - earlier) * track.tick if stamp is not None and earlier is not None else 0
        return max(gap, 1 / track.fps / (1 + previous.is_field)) * CONTAINER_SLACK

    def _is_new(self, kind: str) -> bool:
        is_new = kind not in self._told
        self._told.add(kind)
        return is_new
