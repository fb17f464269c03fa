"""Puts an Annex B stream into an MP4 file. Its pictures must be coded in the order they are shown."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import IO, TYPE_CHECKING, Any

import av

from bitskip.media.output import Destination, is_special
from bitskip.picture.errors import MediaError
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from av.container import OutputContainer

# The start of an IDR slice of H.264, or of any random access slice of HEVC.
KEY_SLICE = {"h264": rb"\0\0\x01[\x25\x45\x65]", "hevc": rb"\0\0\x01[\x20-\x2b]"}
SAMPLE_ENTRY = {"h264": "avc1", "hevc": "hvc1"}  # Apple's players refuse FFmpeg's default for HEVC


@contextmanager
def mp4_writer(
    file: IO[bytes], destination: Destination, codec: str, fps: Fraction | None
) -> Iterator[Callable[[bytes], None]]:
    if isinstance(destination, str | os.PathLike) and not is_special(destination):
        # With the index in front a browser can start early. FFmpeg opens the file again to move it there.
        container = av.open(f"file:{file.name}", "w", "mp4", container_options={"movflags": "faststart"})
    else:
        container = av.open(file, "w", "mp4", container_options={"movflags": "frag_keyframe+empty_moov"})
    try:
        track = _Track(container, codec, fps)
        yield track.write
        track.write(None)
        container.close()
    except av.FFmpegError as error:
        if isinstance(error, BrokenPipeError):
            raise
        raise MediaError(f"cannot write {destination}: {error.strerror}") from error
    finally:
        with suppress(av.FFmpegError, OSError):
            container.close()


class _Track:
    def __init__(self, container: OutputContainer, codec: str, fps: Fraction | None) -> None:
        self._container = container
        self._codec = codec
        self._fps = fps
        self._parser = av.CodecContext.create(codec, "r")
        self._count = 0

    def write(self, data: bytes | None) -> None:
        """Takes bytes cut anywhere, and None at the end."""
        if data != b"":
            for access_unit in self._parser.parse(data):
                self._add(access_unit)

    def _add(self, packet: av.Packet[Any]) -> None:
        if not self._count:
            self._start(bytes(packet))
        packet.stream = self._stream
        packet.time_base = self._tick
        packet.pts = packet.dts = self._count
        packet.duration = 1
        packet.is_keyframe = bool(re.search(KEY_SLICE[self._codec], memoryview(packet)))
        self._container.mux_one(packet)
        self._count += 1

    def _start(self, first: bytes) -> None:
        """FFmpeg reads size, colour and parameter sets from the first picture."""
        with av.open(io.BytesIO(first), "r", self._codec) as sample:
            template = sample.streams.video[0]
            if template.codec_context.has_b_frames:
                raise MediaError("a stream that reorders its pictures cannot be written as MP4")
            fps = self._fps or template.codec_context.framerate or DEFAULT_FPS
            self._stream = self._container.add_stream_from_template(template, opaque=True)
        self._tick = 1 / fps.limit_denominator(max(1, min(10_000, int(10**7 / fps))))
        self._stream.time_base = self._tick
        self._stream.codec_context.codec_tag = SAMPLE_ENTRY[self._codec]
