"""Puts an Annex B stream into a container. The order of its pictures is read from the stream itself."""

from __future__ import annotations

import io
import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import IO, TYPE_CHECKING, Any

import av

from bitskip.bitstream.nal import NalSplitter
from bitskip.media.clock import Clock
from bitskip.media.containers.ratios import tick_of
from bitskip.media.formats import Packaging, stream_format
from bitskip.media.output import Destination, is_special
from bitskip.media.planar import check_size
from bitskip.media.scanning.order import MAX_REORDERING, Reordering
from bitskip.media.scanning.scanner import AccessUnit, scanner_for
from bitskip.picture.errors import MediaError, notify

if TYPE_CHECKING:
    from av.container import OutputContainer

ISO_FORMATS = ("mp4", "mov")
SAMPLE_ENTRY = {"h264": "avc1", "hevc": "hvc1"}  # Apple's players refuse FFmpeg's default for HEVC
COARSEST_CLOCK, USUAL_CLOCK, FINEST_CLOCK = 10_000, 90_000, 2_000_000  # in Hz
NULL_PACKETS = 16 * (b"\x47\x1f\xff\x10" + 184 * b"\xff")
LONGEST_FRAME = 1000  # seconds, which the finest clock still counts in 31 bits


@contextmanager
def container_writer(
    file: IO[bytes], destination: Destination, codec: str, packaging: Packaging
) -> Iterator[Callable[[bytes], None]]:
    name = stream_format(destination)
    is_file = isinstance(destination, str | os.PathLike) and not is_special(destination)
    # With the index in front a browser can start early. FFmpeg opens the file again to move it there.
    options = (
        {"movflags": "faststart" if is_file else "frag_keyframe+delay_moov"} if name in ISO_FORMATS else {}
    )
    container = av.open(f"file:{file.name}" if is_file else file, "w", name, container_options=options)
    try:
        muxer = Muxer(container, codec, packaging)
        yield muxer.write
        muxer.finish()
        container.close()
        if name == "mpegts" and muxer.size < len(NULL_PACKETS):  # FFmpeg would not recognise so short a file
            if is_file:
                file.seek(0, os.SEEK_END)
            file.write(NULL_PACKETS)
    except av.FFmpegError as error:
        if isinstance(error, BrokenPipeError):
            raise
        raise MediaError(f"cannot write {destination}: {error.strerror}") from error
    finally:
        with suppress(av.FFmpegError, OSError):
            container.close()


def check_period(seconds: Fraction) -> None:
    if seconds > LONGEST_FRAME:
        raise MediaError(
            f"a frame lasts {float(seconds):,.0f} s; a container holds {LONGEST_FRAME:,}. --fps sets a rate"
        )


@dataclass
class _Sample:
    """A frame, or a pair of fields."""

    pictures: list[AccessUnit]
    number: int  # in decoding order
    time: Fraction = Fraction(0)
    duration: Fraction = Fraction(0)


class Muxer:
    def __init__(self, container: OutputContainer, codec: str, packaging: Packaging) -> None:
        self._container, self._codec, self._packaging = container, codec, packaging
        self._splitter, self._scanner = NalSplitter(), scanner_for(codec)
        self._reordering = Reordering(self._place)
        self._open: _Sample | None = None  # a second field may yet join it
        self._first_orders: list[tuple[int, int]] = []
        self._stream: Any = None
        self.size = 0  # of the stream so far, in bytes
        self._placed = self._written = self._passed_over = self._depth = 0
        self._times: deque[Fraction] = deque()  # in output order, from MAX_REORDERING frames before the next
        self._origin = self._due = self._end = Fraction(0)
        self._last_dts: int | None = None

    def write(self, data: bytes) -> None:
        """Takes bytes cut anywhere."""
        self.size += len(data)
        for unit in self._splitter.feed(data):
            if picture := self._scanner.feed(unit):
                self._add(picture)

    def finish(self) -> None:
        for picture in self._scanner.access_units(self._splitter.flush()):
            self._add(picture)
        if not self._open:
            raise MediaError("the stream has no picture with which a container could start")
        self._close_sample()
        for sample in self._reordering.flush():
            self._mux(sample)
        if sound := self._packaging.sound:
            sound.copy_until(self._container, self._end)
        if self._passed_over:
            notify(f"the first {self._passed_over} pictures cannot be decoded, and are left out")

    def _add(self, picture: AccessUnit) -> None:
        if self._stream is None:
            if not picture.sps:
                self._passed_over += 1
                return
            self._start(picture)
        if self._open and picture.is_second_field:
            self._open.pictures.append(picture)
        else:
            self._close_sample()
            self._open = _Sample([picture], self._open.number + 1 if self._open else 0)

    def _close_sample(self) -> None:
        if sample := self._open:
            order = min(picture.order for picture in sample.pictures)
            if not self._placed:  # few streams state their depth, and the first sample needs it already
                self._depth = max(self._depth, sum(other > order for other in self._first_orders))
                self._first_orders.append(order)
            for ready in self._reordering.add(sample, order):
                self._mux(ready)

    def _start(self, first: AccessUnit) -> None:
        """FFmpeg reads colour and parameter sets from the first picture."""
        assert first.sps
        packaging, name = self._packaging, self._container.format.name
        self._clock = Clock(packaging.fps or self._scanner.display_of(first.sps).fps)
        check_period(self._clock.period)
        check_size("the stream", *self._scanner.size_of(first.sps))
        self._prefix = self._scanner.parameter_sets() if self._passed_over else b""
        with av.open(io.BytesIO(self._prefix + first.annex_b()), "r", self._codec) as sample:
            self._stream = self._container.add_stream_from_template(sample.streams.video[0], opaque=True)
        context = self._stream.codec_context
        context.width, context.height = self._scanner.size_of(first.sps)
        if self._clock.period > Fraction(1, FINEST_CLOCK):
            context.framerate = 1 / self._clock.period.limit_denominator(FINEST_CLOCK)
        if name in ISO_FORMATS:  # FFmpeg takes the parameter sets out of the samples of an hvc1 track
            is_inline = self._codec == "hevc" and packaging.sets_change
            context.codec_tag = "hev1" if is_inline else SAMPLE_ENTRY[self._codec]
        self._stream.time_base = Fraction(1, self._clock_rate())
        if packaging.sound:
            packaging.sound.add_tracks(self._container)
        self._container.start_encoding()

    def _clock_rate(self) -> int:
        """One that counts all the times that are known exactly, if there is one."""
        times = {time.denominator for time in self._packaging.times if time is not None}
        exact = math.lcm(*times) if len(times) < 1000 else FINEST_CLOCK + 1
        frames = (self._clock.period / 2).denominator
        for rate in (math.lcm(exact, frames, USUAL_CLOCK if times else 1), math.lcm(exact, frames), exact):
            if rate <= FINEST_CLOCK and (times or rate > 1):
                return rate * -(-COARSEST_CLOCK // rate)
        return USUAL_CLOCK

    def _place(self, sample: _Sample) -> None:
        """A frame without a time comes when the one before has been shown for as long as the stream says."""
        times, period = self._packaging.times, self._clock.period
        stated = times.popleft() if times else None
        if not self._placed:
            self._origin = stated or Fraction(0)
            self._times.extend(-period * back for back in range(MAX_REORDERING, 0, -1))
        sample.time = self._clock.time(self._due if stated is None else stated - self._origin)
        check_period(gap := sample.time - self._times[-1])
        self._depth = max(self._depth, sample.number - self._placed)
        fields = 2 if self._packaging.fps else sum(picture.fields_shown for picture in sample.pictures)
        sample.duration = period * fields / 2 if stated is None else min(period, gap)
        self._due = self._end = sample.time + sample.duration
        self._times.append(sample.time)
        self._placed += 1

    def _mux(self, sample: _Sample) -> None:
        """A sample is decoded when the frame that is `_depth` places before it in output order is shown."""
        first, tick = sample.pictures[0], tick_of(self._stream)
        stated = self._scanner.reorder_depth(first.sps) if first.sps else 0
        self._depth = min(max(self._depth, stated), MAX_REORDERING)
        decoded = self._times[MAX_REORDERING - self._depth]
        self._times.popleft()
        packet = av.Packet(self._prefix + b"".join(picture.annex_b() for picture in sample.pictures))
        packet.stream = self._stream
        packet.time_base = tick
        packet.is_keyframe = first.is_entry or not self._written
        pts, dts = round(sample.time / tick), round(decoded / tick)
        if self._last_dts is not None:
            dts = max(dts, self._last_dts + 1)
        if dts > pts:
            raise MediaError(
                f"frames come faster than the container's clock of {1 / tick} Hz; --fps sets a rate"
            )
        packet.pts, packet.dts, packet.duration = pts, dts, max(round(sample.duration / tick), 1)
        if sound := self._packaging.sound:
            sound.copy_until(self._container, decoded)
        self._container.mux_one(packet)
        self._prefix, self._last_dts = b"", dts
        self._written += 1
