"""Opens containers and images through PyAV, and takes the H.264 or HEVC stream out of them."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import av
from av.bitstream import BitStreamFilterContext

from bitskip.media.input import Input
from bitskip.picture.errors import MediaError

if TYPE_CHECKING:
    from av.container import InputContainer
    from av.video.stream import VideoStream

# FFmpeg reads our file object and may open nothing else, so a playlist reaches no file and no host.
NO_PROTOCOLS = {"protocol_whitelist": "none"}
TEXT_FORMATS = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would draw text files as pictures


class UnknownFormat(MediaError):
    """FFmpeg does not recognise the input."""


@contextmanager
def open_video(source: Input) -> Iterator[tuple[InputContainer, VideoStream]]:
    """The container and its main video stream. FFmpeg's errors within the block become ours."""
    try:
        container = av.open(_as_file(source), "r", container_options=NO_PROTOCOLS, metadata_errors="replace")
    except (av.FFmpegError, OSError) as error:
        hint = "" if source.seekable() else ", or cannot be read from a pipe"
        raise UnknownFormat(
            f"{source.name} is damaged, or is no video or image in a known format{hint}"
        ) from error
    with container:
        try:
            yield container, _main_video(source, container)
        except av.FFmpegError as error:
            raise MediaError(f"{source.name} is damaged: {error.strerror}") from error


def packets(source: Input, container: InputContainer, video: VideoStream) -> Iterator[Any]:
    """The video's packets. A file that holds fewer than its index lists has been cut off."""
    count = 0
    for packet in container.demux(video):
        if packet.size:
            count += 1
            yield packet
    if "mp4" in container.format.name and count < video.frames and _index_passes_end(source, video):
        hint = "" if source.seekable() else ", or cannot be read from a pipe"
        raise MediaError(f"{source.name} is cut off after {count} of its {video.frames} frames{hint}")


def annex_b(source: Input, container: InputContainer, video: VideoStream) -> Iterator[bytes]:
    """Each packet with start codes, and with the parameter sets that the container keeps apart."""
    rewriter = BitStreamFilterContext(f"{video.codec_context.name}_mp4toannexb", video)
    for packet in packets(source, container, video):
        for rewritten in rewriter.filter(packet):
            yield bytes(rewritten)


def _index_passes_end(source: Input, video: VideoStream) -> bool:
    """An edit list also makes for fewer packets, so their number alone does not tell."""
    return any(entry.pos + entry.size > (source.size or 0) for entry in video.index_entries)


def _as_file(source: Input) -> Any:
    # Some image formats are known only by their suffix. The rest of a name could be taken for a pattern.
    suffix = os.path.splitext(source.name)[1]
    file = SimpleNamespace(name="input" + (suffix if suffix[1:].isalnum() and suffix.isascii() else ""))
    file.read = source.read
    if source.seekable():
        file.seek, file.tell = source.seek, source.tell
    return file


def _main_video(source: Input, container: InputContainer) -> VideoStream:
    if container.format.name in TEXT_FORMATS:
        raise UnknownFormat(f"{source.name} holds text, not video")
    cover = av.stream.Disposition.attached_pic
    videos = [video for video in container.streams.video if not video.disposition & cover]
    if not videos:
        held = ", ".join(_describe(stream) for stream in container.streams) or "nothing"
        raise MediaError(f"{source.name} has no video; it holds {held}")
    if videos[0].codec_context is None:
        raise MediaError(f"{source.name} holds video in a codec that FFmpeg does not know")
    return videos[0]


def _describe(stream: Any) -> str:
    return (
        f"{stream.codec_context.codec.canonical_name} {stream.type}" if stream.codec_context else stream.type
    )
