"""Whole streams to frames, and ABS streams to standard ones."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Self

from bitskip.decoder.chunks import decoded
from bitskip.decoder.stream import Decoder
from bitskip.media.clock import Clock
from bitskip.media.input import Source
from bitskip.media.stream import Stream
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool


class Frames(Iterator[Frame]):
    """A stream's frames. It knows its file, so that `write` does not replace that."""

    def __init__(self, stream: Stream, decoder: Decoder) -> None:
        self._stream, self._frames = stream, frames_in(stream, decoder)

    def __next__(self) -> Frame:
        return next(self._frames)

    def fileno(self) -> int:
        return self._stream.fileno()

    def close(self) -> None:
        self._frames.close()
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


def decode(
    source: Source,
    *,
    threads: int = 0,
    conceal: bool = False,
    blocks: bool | Iterable[str] = False,
    track: int | None = None,
    tool: Tool | None = None,
) -> Frames:
    """The frames of an H.264, ABS or HEVC stream, plain or in a container, in output order.

    An error is raised after the frames before it. `track` counts a container's video tracks from 0. The other
    keywords are those of `Decoder`.
    """
    decoder = Decoder(threads=threads, conceal=conceal, blocks=blocks, tool=tool)
    stream = Stream(source, track, conceal)
    stream.announce_turn()
    return Frames(stream, decoder)


def convert(source: Source, *, tool: Tool | None = None) -> bytes:
    """Rewrites an ABS stream as standard H.264 with the same pictures, without coding them again."""
    from bitskip.decoder.h264.abs.convert import convert as convert_chunks

    with Stream(source) as stream:
        return b"".join(convert_chunks(stream, tool))


def frames_in(stream: Stream, decoder: Decoder) -> Generator[Frame]:
    """Those that are shown, as the container has them shown."""
    found, clock = False, Clock(stream.track.fps) if stream.track else None
    with stream, decoder:
        for frame in decoded(stream.chunks(), decoder):
            found = True
            if shown := stream.shown(frame):
                time = clock.time(shown.time) if clock else None
                yield shown if time is shown.time else shown._with(time=time)
    if not found:
        raise StreamError("the stream has no pictures")
