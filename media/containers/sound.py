"""Copies a source's sound into a container, without coding it again."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import ExitStack
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import av

from bitskip.media.containers.continuity import Continuity
from bitskip.media.containers.opening import describe, open_container, our_errors
from bitskip.media.containers.ratios import tick_of
from bitskip.media.containers.track import Track
from bitskip.media.input import Input, Source
from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from av.container import OutputContainer
    from av.packet import Packet

# FFmpeg would put any other codec into a transport stream as private data, which no player knows.
TRANSPORT_CODECS = ("aac", "aac_latm", "ac3", "eac3", "mp2", "mp3", "opus", "dts", "truehd")
LEAD_IN = Fraction(1, 10)  # seconds of sound before the first frame, which prime its decoder


class Sound:
    """All sound tracks, from the time `start` of the video `track` on. The source is opened once more."""

    def __init__(self, source: Source, track: Track, start: Fraction, output_format: str, name: str) -> None:
        self._start = track.origin * track.tick + start
        self._lead_in = 0 if start else LEAD_IN
        with ExitStack() as resources:
            self._input = Input(source)
            resources.callback(self._input.close)
            self._container = resources.enter_context(open_container(self._input))
            self._check_fits(output_format, name)
            self._resources = resources.pop_all()
        self._format = track.format
        self._outputs: dict[int, Any] = {}
        self._packets = self._read()
        self._next: Packet[Any] | None = None

    def close(self) -> None:
        self._resources.close()

    def _check_fits(self, container_format: str, name: object) -> None:
        """Before any picture is coded."""
        for stream in self._container.streams.audio:
            codec = stream.codec_context and stream.codec_context.codec.canonical_name
            try:
                if container_format == "mpegts" and codec not in TRANSPORT_CODECS:
                    raise ValueError(codec)
                with av.open(io.BytesIO(), "w", container_format) as trial:
                    trial.add_stream_from_template(stream)
                    trial.start_encoding()
            except (ValueError, av.FFmpegError):
                raise OptionError(
                    f"{name} cannot hold {describe(stream)}; an .mkv file holds most kinds"
                ) from None

    def add_tracks(self, output: OutputContainer) -> None:
        for stream in self._container.streams.audio:
            copy = self._outputs[stream.index] = output.add_stream_from_template(stream)
            copy.disposition = stream.disposition
            copy.metadata.update(
                {key: stream.metadata[key] for key in ("language", "title") if key in stream.metadata}
            )

    def copy_until(self, output: OutputContainer, time: Fraction) -> None:
        while (packet := self._next or next(self._packets, None)) is not None:
            self._next = packet
            if (packet.dts or 0) * tick_of(packet) >= time:
                return
            packet.stream, self._next = self._outputs[packet.stream.index], None
            output.mux_one(packet)

    def _read(self) -> Iterator[Packet[Any]]:
        streams = self._container.streams.audio
        clocks = {stream.index: Continuity(self._format, tick_of(stream)) for stream in streams}
        latest: dict[int, int] = {}
        with our_errors(self._input):
            for packet in self._container.demux(streams):
                if not packet.size or packet.dts is None:
                    continue
                index, tick = packet.stream.index, tick_of(packet)
                stamp = packet.dts + clocks[index].shift(packet.dts) - round(self._start / tick)
                is_early = (stamp + (packet.duration or 1)) * tick <= -self._lead_in
                if not is_early and stamp > latest.get(index, stamp - 1):
                    packet.pts = packet.dts = latest[index] = stamp
                    yield packet
