"""Opens containers and images through PyAV, and takes the H.264 or HEVC stream out of them."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import av
from av.bitstream import BitStreamFilterContext

from bitskip.media.input import Input
from bitskip.picture.errors import MediaError
from bitskip.picture.frame import Display

if TYPE_CHECKING:
    from av.container import InputContainer
    from av.packet import Packet
    from av.video.frame import VideoFrame
    from av.video.stream import VideoStream

# FFmpeg reads our file object and may open nothing else, so a playlist reaches no file and no host.
NO_PROTOCOLS = {"protocol_whitelist": "none"}
RATE_TOLERANCE = 0.01
MATROSKA_SEGMENT = b"\x18\x53\x80\x67"
TEXT_FORMATS = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would draw text files as pictures


class UnknownFormat(MediaError):
    """FFmpeg does not recognise the input."""


class _Interrupted(Exception):
    """Carries Ctrl-C out of a callback, where PyAV would take it for the end of the file."""


@contextmanager
def open_video(source: Input) -> Iterator[tuple[InputContainer, VideoStream]]:
    """The container and its main video stream."""
    with _our_errors(source, UnknownFormat, "is damaged, or is no video or image in a known format"):
        container = av.open(_as_file(source), "r", container_options=NO_PROTOCOLS, metadata_errors="replace")
    with container:
        yield container, _main_video(source, container)


def timing(container: InputContainer, video: VideoStream) -> Display:
    fps, mean = video.guessed_rate, video.average_rate
    if "mp4" in container.format.name and fps and mean and abs(mean / fps - 1) > RATE_TOLERANCE:
        fps = mean.limit_denominator(1001)  # the rate varies, and only its mean keeps the duration
    return Display(fps=fps or None, sample_aspect=video.sample_aspect_ratio or None)


def pictures(source: Input, container: InputContainer, video: VideoStream) -> Iterator[VideoFrame]:
    """As FFmpeg decodes them."""
    with _our_errors(source):
        for packet in _packets(source, container, video):
            yield from video.decode(packet)
        yield from video.decode(None)


def annex_b(source: Input, container: InputContainer, video: VideoStream) -> Iterator[tuple[bytes, bool]]:
    """Each packet with start codes and parameter sets, and whether an edit list hides its picture."""
    with _our_errors(source):
        rewriter = BitStreamFilterContext(f"{video.codec_context.name}_mp4toannexb", video)
        for packet in _packets(source, container, video):
            hidden = packet.is_discard
            for rewritten in rewriter.filter(packet):
                yield bytes(rewritten), hidden


@contextmanager
def _our_errors(
    source: Input, kind: type[MediaError] = MediaError, what: str = "is damaged"
) -> Iterator[None]:
    try:
        yield
    except _Interrupted:
        raise KeyboardInterrupt from None
    except (av.FFmpegError, OSError) as error:
        raise kind(f"{source.name} {what}{_pipe_hint(source)}") from error


def _pipe_hint(source: Input) -> str:
    return "" if source.size else ", or cannot be read from a pipe"


def _packets(source: Input, container: InputContainer, video: VideoStream) -> Iterator[Packet[Any]]:
    """FFmpeg ends quietly where a file is cut off, so what came is held against what the file promises."""
    is_mp4, count = "mp4" in container.format.name, 0
    for packet in container.demux(video):
        if packet.size and not (is_mp4 and packet.is_corrupt):
            count += 1
            yield packet
    if is_mp4 and count < (total := len(video.index_entries)):
        raise MediaError(f"{source.name} is cut off after {count} of {total} frames{_pipe_hint(source)}")
    if "matroska" in container.format.name and (file := source.rewound()):
        length = _matroska_length(file.read(256))
        if source.size and source.size < length:
            raise MediaError(f"{source.name} is cut off: it has {source.size:,} of {length:,} bytes")


def _matroska_length(head: bytes) -> int:
    """Where the segment ends, or 0 if a live recorder left that open."""
    start = head.find(MATROSKA_SEGMENT) + len(MATROSKA_SEGMENT)
    if not len(MATROSKA_SEGMENT) <= start < len(head):
        return 0
    width = 9 - head[start].bit_length()
    unknown = (1 << 7 * width) - 1
    size = int.from_bytes(head[start : start + width]) & unknown
    return 0 if size == unknown else start + width + size


def _as_file(source: Input) -> Any:
    # Some image formats are known only by their suffix. The rest of a name could be taken for a pattern.
    suffix = os.path.splitext(source.name)[1]
    name = "input" + (suffix if suffix[1:].isalnum() and suffix.isascii() else "")
    if file := source.rewound():
        return SimpleNamespace(name=name, read=file.read, seek=file.seek, tell=file.tell)
    reader = _pipe_reader(source)
    next(reader)
    return SimpleNamespace(name=name, read=reader.send)


def _pipe_reader(source: Input) -> Generator[bytes, int]:
    """A generator resumes inside its `try`; a function could be interrupted before it gets there."""
    data = b""
    try:
        while True:
            data = source.read((yield data))
    except KeyboardInterrupt:
        raise _Interrupted from None


def _main_video(source: Input, container: InputContainer) -> VideoStream:
    if container.format.name in TEXT_FORMATS:
        raise UnknownFormat(f"{source.name} holds text, not video")
    cover = av.stream.Disposition.attached_pic
    videos = [video for video in container.streams.video if not video.disposition & cover]
    if not container.streams:
        raise MediaError(f"{source.name} is empty or damaged: it has no tracks")
    if not videos:
        held = ", ".join(_describe(stream) for stream in container.streams)
        raise MediaError(f"{source.name} has no video; it holds {held}")
    if videos[0].codec_context is None:
        raise MediaError(f"{source.name} holds video in a codec that FFmpeg does not know")
    return videos[0]


def _describe(stream: Any) -> str:
    return (
        f"{stream.codec_context.codec.canonical_name} {stream.type}" if stream.codec_context else stream.type
    )
