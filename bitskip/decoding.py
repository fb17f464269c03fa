"""Whole streams to frames, and ABS streams to standard ones."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator

from bitskip.decoder.stream import Decoder
from bitskip.media.input import Source
from bitskip.media.stream import Stream
from bitskip.picture.errors import MediaError, StreamError
from bitskip.picture.frame import Frame


def decode(
    source: Source, *, threads: int = 0, conceal: bool = False, blocks: bool | Iterable[str] = False
) -> Iterator[Frame]:
    """The frames of an H.264, ABS or HEVC stream, plain or in a container, in output order.

    An error is raised after the frames before it. The keywords are those of `Decoder`.
    """
    decoder = Decoder(threads=threads, conceal=conceal, blocks=blocks)
    return frames_in(Stream(source), decoder)


def convert(source: Source) -> bytes:
    """Rewrites an ABS stream as standard H.264 with the same pictures, without coding them again."""
    from bitskip.decoder.h264.abs.convert import convert as convert_chunks

    with Stream(source) as stream:
        return b"".join(convert_chunks(stream))


def frames_in(stream: Stream, decoder: Decoder) -> Generator[Frame]:
    found = False
    with stream, decoder:
        for frame in _decoded(stream, decoder):
            found = True
            if shown := stream.shown(frame):
                yield shown
    if not found:
        raise StreamError("the stream has no pictures")


def _decoded(stream: Stream, decoder: Decoder) -> Iterator[Frame]:
    try:
        for chunk in stream:
            yield from decoder.decode(chunk)
    except MediaError as damage:
        try:
            yield from decoder.flush()
        except StreamError:
            raise damage from None  # the container's damage is the cause
        raise
    yield from decoder.flush()
