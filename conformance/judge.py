"""FFmpeg's decoders as the outside judge of a stream's pictures."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import cast

import av
from av.video.codeccontext import VideoCodecContext

from bitskip.media.foreign import to_frame
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Display, Frame

# Without these FFmpeg rounds a crop on the left, and guesses how far pictures are reordered.
OPTIONS = {"flags": "unaligned", "strict": "strict"}
NO_DISPLAY = Display()


def ffmpeg_frames(chunks: Iterable[bytes], codec: str) -> Iterator[Frame]:
    """The pictures of an "h264", "hevc" or "abs" stream. What FFmpeg refuses is missing from them."""
    if codec == "abs":
        chunks, codec = _converted(chunks), "h264"
    decoder = cast(VideoCodecContext, av.CodecContext.create(codec, "r"))
    decoder.options = dict(OPTIONS)
    decoder.thread_count = 1
    pieces = itertools.chain(filter(None, chunks), [None])
    packets = itertools.chain.from_iterable(map(decoder.parse, pieces))
    for packet in itertools.chain(packets, [None]):
        with suppress(av.FFmpegError):
            for picture in decoder.decode(packet):
                yield to_frame(picture, NO_DISPLAY)


def _converted(chunks: Iterable[bytes]) -> Iterator[bytes]:
    from bitskip.decoder.h264.abs.convert import convert

    with suppress(StreamError):  # our decoder meets the same damage, and reports it
        yield from convert(chunks)
