"""Hands an input to FFmpeg, chooses its video track, and turns FFmpeg's errors into ours."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import av
from av.stream import Disposition

from bitskip.picture.errors import MediaError, OptionError, notify

if TYPE_CHECKING:
    from av.container import InputContainer
    from av.video.stream import VideoStream

    from bitskip.media.input import Input

# FFmpeg reads our file object and may open nothing else, so a playlist reaches no file and no host.
NO_PROTOCOLS = {"protocol_whitelist": "none"}
# Tags need not be UTF-8. From version 19 on, PyAV allows for that by itself.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)
TEXT_FORMATS = ("tty", "bin", "xbin", "adf", "idf")  # FFmpeg would draw text files as pictures
DEFAULT_TRACK_BONUS = 5_000_000  # in samples, as the ffmpeg command weighs it


class UnknownFormat(MediaError):
    """FFmpeg does not recognise the input."""


class _Interrupted(Exception):
    """Carries Ctrl-C out of a callback, where PyAV would take it for the end of the file."""


def open_container(source: Input) -> InputContainer:
    with our_errors(source, UnknownFormat, "is damaged, or is no video or image in a known format"):
        container = av.open(_as_file(source), "r", container_options=NO_PROTOCOLS, **LENIENT_TAGS)
    if container.format.name in TEXT_FORMATS:
        container.close()
        raise UnknownFormat(f"{source.name} holds text, not video")
    return container


@contextmanager
def our_errors(
    source: Input, kind: type[MediaError] = MediaError, what: str = "is damaged"
) -> Iterator[None]:
    try:
        yield
    except _Interrupted:
        raise KeyboardInterrupt from None
    except (av.FFmpegError, OSError) as error:
        raise kind(f"{source.name} {what}{pipe_hint(source)}") from error


def pipe_hint(source: Input) -> str:
    return "" if source.size else ", or cannot be read from a pipe"


def chosen_video(name: str, container: InputContainer, number: int | None) -> VideoStream:
    """The video track of that number, or else the one that the ffmpeg command would take."""
    videos = container.streams.video
    candidates = [video for video in videos if not video.disposition & Disposition.attached_pic]
    if not container.streams:
        raise MediaError(f"{name} is empty or damaged: it has no tracks")
    if number is not None and videos:
        if number >= len(videos):
            raise OptionError(f"{name} has no video track {number}; it has {_listed(videos)}")
        video = videos[number]
    elif candidates:
        video = max(candidates, key=_merit)
        _announce_choice(name, video, videos)
    else:
        raise MediaError(f"{name} has no video; it holds {', '.join(map(describe, container.streams))}")
    if video.codec_context is None:
        raise MediaError(f"{name} holds video in a codec that FFmpeg does not know")
    return video


def describe(stream: Any) -> str:
    context = stream.codec_context
    return f"{context.codec.canonical_name} {stream.type}" if context else stream.type


def _merit(video: VideoStream) -> tuple[bool, int]:
    """A programme can be listed and not be carried."""
    context = video.codec_context
    area = context.width * context.height if context else 0
    is_default = bool(video.disposition & Disposition.default)
    return bool(area or video.start_time is not None), area + DEFAULT_TRACK_BONUS * is_default


def _announce_choice(name: str, chosen: VideoStream, videos: tuple[VideoStream, ...]) -> None:
    tiles = sum(bool(video.disposition & Disposition.dependent) for video in videos)
    if tiles and not chosen.disposition & Disposition.default:
        raise MediaError(
            f"{name} is a picture made of {tiles} tiles, which are not put together; --track N takes one"
        )
    others = [
        video for video in videos if _merit(video)[0] and not video.disposition & Disposition.attached_pic
    ]
    if len(others) > 1:
        notify(f"{name} has video tracks {_listed(videos)}; took {videos.index(chosen)} (--track N chooses)")


def _listed(videos: tuple[VideoStream, ...]) -> str:
    def what(video: VideoStream) -> str:
        context = video.codec_context
        return f"{context.codec.canonical_name} {context.width}x{context.height}" if context else "unknown"

    return ", ".join(f"{number} ({what(video)})" for number, video in enumerate(videos))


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
