"""FFmpeg's decoders as the outside judge of a stream's pictures."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import av
from av.video.codeccontext import VideoCodecContext

from bitskip.media.containers.foreign import to_frame
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Coding, Display, Frame

if TYPE_CHECKING:
    from av.video.frame import VideoFrame

    from bitskip.picture.tool import Tool

# Without these FFmpeg rounds a crop on the left, and guesses how far pictures are reordered.
OPTIONS = {"flags": "unaligned", "strict": "strict"}
NO_DISPLAY = Display()
REMEMBERED_PACKETS = 4096


def ffmpeg_frames(
    chunks: Iterable[bytes | None],
    codec: str,
    refused: Callable[[str], object] = lambda reason: None,
    tool: Tool | None = None,
) -> Iterator[Frame]:
    """The pictures of an "h264", "hevc" or "abs" stream, which starts afresh after each None.

    What FFmpeg refuses is missing from them. Of each one's `coding`, only `index`, `offset` and `size` are
    filled in: they are those of the access unit that FFmpeg made it from.
    """
    if codec == "abs":
        chunks, codec = _converted(filter(None, chunks), tool), "h264"
    numbers, offset = itertools.count(), 0
    origins: dict[int | None, Coding] = {}
    for is_data, section in itertools.groupby(chunks, key=lambda chunk: chunk is not None):
        decoder = cast(VideoCodecContext, av.CodecContext.create(codec, "r"))
        decoder.options, decoder.thread_count = dict(OPTIONS), 1
        pieces = itertools.chain(filter(None, section), [None]) if is_data else ()
        for packet in itertools.chain(itertools.chain.from_iterable(map(decoder.parse, pieces)), [None]):
            if packet is not None:
                packet.pts = number = next(numbers)
                origins[number] = Coding(number, "", False, 0, 0, 0, offset, packet.size)
                origins.pop(number - REMEMBERED_PACKETS, None)
                offset += packet.size
            for picture in _pictures(decoder, packet, refused):
                frame = to_frame(picture, NO_DISPLAY, as_stored=True)
                yield replace(frame, coding=origins.get(picture.pts))


def _pictures(
    decoder: VideoCodecContext, packet: av.Packet[Any] | None, refused: Callable[[str], object]
) -> list[VideoFrame]:
    try:
        return decoder.decode(packet)
    except av.FFmpegError as error:
        refused(error.strerror or "no reason")
        return []


def _converted(chunks: Iterable[bytes], tool: Tool | None) -> Iterator[bytes]:
    from bitskip.decoder.h264.abs.convert import convert

    with suppress(StreamError):  # our decoder meets the same damage, and reports it
        yield from convert(chunks, tool)
