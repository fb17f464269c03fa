"""Any frame of a stream, by its number or its time."""

from __future__ import annotations

import math
import numbers
import operator
import os
import threading
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, overload

from bitskip.decoder.seeking import Seeker, index_of
from bitskip.decoder.stream import Decoder
from bitskip.media.input import Source
from bitskip.media.scanning.index import Index
from bitskip.media.stream import Stream
from bitskip.picture.errors import MediaError, OptionError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

TIME_TOLERANCE = Fraction(1, 10**7)  # seconds: a float that stands for a frame's time may lie just below it


class Video(Sequence[Frame]):
    """The frames that `decode` gives, as a sequence. The keywords are those of `decode`.

    The file is indexed on first use. Frames that are asked for in rising order are decoded once each. A video
    may be used from several threads, and after a fork. It pickles with its index, unless it is an open file.
    """

    _stream: Stream | None
    _seeker: Seeker | None

    def __init__(
        self,
        source: Source,
        *,
        threads: int = 0,
        conceal: bool = False,
        blocks: bool | Iterable[str] = False,
        track: int | None = None,
        tool: Tool | None = None,
    ) -> None:
        if isinstance(blocks, Iterable) and not isinstance(blocks, str):
            blocks = tuple(blocks)
        self._keywords: dict[str, Any] = {
            "threads": threads,
            "conceal": conceal,
            "blocks": blocks,
            "tool": tool,
        }
        Decoder(**self._keywords).close()
        self._source = bytes(source) if isinstance(source, bytearray | memoryview) else source
        self._track = track
        self._index: Index | None = None
        self._identity: object = None
        self._begin()
        stream = self._opened()
        stream.announce_turn()
        self._track = stream.track.number if stream.track else None
        if isinstance(source, str | os.PathLike):
            self._source = os.path.abspath(source)

    def __len__(self) -> int:
        with self._turn():
            return len(self._ready().index.frames)

    @overload
    def __getitem__(self, key: SupportsIndex) -> Frame: ...

    @overload
    def __getitem__(self, key: slice | Iterable[SupportsIndex]) -> list[Frame]: ...

    def __getitem__(self, key: Any) -> Frame | list[Frame]:
        with self._turn():
            seeker = self._ready()
            count = len(seeker.index.frames)
            is_list = isinstance(key, Iterable) and getattr(key, "ndim", None) != 0
            if not is_list and not isinstance(key, slice):
                return seeker.frame(_rank(key, count))
            ranks = range(count)[key] if isinstance(key, slice) else [_rank(one, count) for one in key]
            frames = {rank: seeker.frame(rank) for rank in sorted(set(ranks))}
            return [frames[rank] for rank in ranks]

    def __iter__(self) -> Iterator[Frame]:
        return self.frames_from(0)

    def frames_from(self, first: int) -> Iterator[Frame]:
        """One at a time. If the file is cut off, its error comes after the last frame."""
        for rank in range(first, len(self)):
            yield self[rank]
        if self._index and self._index.damage:
            raise MediaError(self._index.damage)

    def at(self, seconds: float | Fraction) -> Frame:
        """The frame that is on show at that time. A plain stream goes by its frame rate."""
        if not isinstance(seconds, numbers.Real) or not math.isfinite(seconds):
            raise OptionError(f"a time is a number of seconds, not {seconds!r}")
        time = (
            Fraction(seconds)
            if isinstance(seconds, numbers.Rational)
            else Fraction(float(seconds)) + TIME_TOLERANCE
        )
        with self._turn():
            seeker = self._ready()
            index, count = seeker.index, len(seeker.index.frames)
            if index.times:
                rank = max(bisect_right(index.times, time / index.tick) - 1, 0)
                end = index.times[-1] * index.tick + (1 / index.fps if index.fps else 1)
            elif index.fps:
                rank, end = math.floor(time * index.fps), count / index.fps
            else:
                raise MediaError(
                    "the stream has neither times nor a frame rate; ask for a frame by its number"
                )
            if not 0 <= time < end:
                raise IndexError(
                    f"there is no frame at {float(seconds):g} s: the video lasts {float(end):g} s"
                )
            return seeker.frame(rank)

    @property
    def codec(self) -> str:
        """As `Decoder.codec`."""
        with self._turn():
            return self._ready().index.codec

    def fileno(self) -> int:
        with self._turn():
            return self._opened().fileno()

    def close(self) -> None:
        """Ends the threads and closes the file. The index is kept, and further use opens the file again."""
        with self._turn():
            if self._seeker:
                self._seeker.close()
            if self._stream:
                self._stream.close()
            self._seeker = self._stream = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        name = self._source if isinstance(self._source, str) else type(self._source).__name__
        return f"<Video of {name}{f', {len(self._index.frames):,} frames' if self._index else ''}>"

    def __getstate__(self) -> dict[str, Any]:
        if not isinstance(self._source, str | bytes):
            raise TypeError("a Video of an open file cannot be pickled; give it a path or bytes")
        len(self)  # or each worker would index the file for itself
        return {
            name: getattr(self, name) for name in ("_source", "_keywords", "_track", "_index", "_identity")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._begin()

    def _begin(self) -> None:
        self._lock, self._process = threading.RLock(), os.getpid()
        self._stream = self._seeker = None

    def _turn(self) -> threading.RLock:
        if self._process != os.getpid():
            # The parent's threads are not here to be ended, and its file's position is not ours to move.
            _INHERITED.append((self._stream, self._seeker))
            self._begin()
        return self._lock

    def _opened(self) -> Stream:
        if self._stream is None:
            if not isinstance(self._source, str | os.PathLike | bytes) and self._identity is not None:
                self._source.seek(0)
            stream = Stream(self._source, self._track, self._keywords["conceal"], stays_open=True)
            if not stream.input.can_rewind:
                stream.close()
                raise MediaError(f"{stream.input.name} can only be read in order; `decode` does that")
            if (identity := stream.input.identity()) != self._identity:
                self._index, self._identity = None, identity
            self._stream = stream
        return self._stream

    def _ready(self) -> Seeker:
        if self._seeker is None:
            stream = self._opened()
            try:
                self._index = self._index or index_of(stream, self._keywords)
            except BaseException:
                self.close()  # it has been read in part
                raise
            self._seeker = Seeker(stream, self._index, self._keywords)
        return self._seeker


_INHERITED: list[object] = []


def _rank(key: Any, count: int) -> int:
    number = operator.index(key)
    if not -count <= number < count:
        raise IndexError(f"there is no frame {number}: the video has {count}")
    return number % count
