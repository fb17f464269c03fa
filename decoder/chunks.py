"""Feeds a decoder the chunks of a `Stream`, with what their container says of them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.decoder.codec import Leap
from bitskip.picture.errors import MediaError, StreamError

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from bitskip.decoder.stream import Decoder
    from bitskip.media.stream import Chunk
    from bitskip.picture.frame import Frame


def decoded(chunks: Iterable[Chunk], decoder: Decoder) -> Iterator[Frame]:
    """All frames as they are coded, the hidden ones too. An error comes after the frames before it."""
    position = 0
    try:
        for chunk in chunks:
            if chunk.is_cut:
                yield from decoder._leap(Leap(position, restarts=True))
            position += len(chunk.data)
            yield from decoder.decode(chunk.data, tag=chunk.stamp)
    except MediaError as damage:
        try:
            yield from decoder.flush()
        except StreamError:
            raise damage from None  # the container's damage is the cause
        raise
    yield from decoder.flush()
