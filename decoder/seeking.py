"""Decodes chosen frames of an indexed stream, from the nearest picture at which decoding can start."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bitskip.decoder.codec import Leap
from bitskip.decoder.stream import Decoder
from bitskip.media.scanning.index import NONE, Entry, Index
from bitskip.media.scanning.indexer import Indexer
from bitskip.media.scanning.order import MAX_REORDERING
from bitskip.picture.errors import MediaError, StreamError, notify

if TYPE_CHECKING:
    from bitskip.media.stream import Stream
    from bitskip.picture.frame import Frame

START = Entry(0, 0, b"", None)


class Seeker:
    """`keywords` are those of `Decoder`. It goes on from the latest frame unless an entry is nearer."""

    def __init__(self, stream: Stream, index: Index, keywords: Mapping[str, Any]) -> None:
        self.index, self._stream, self._keywords = index, stream, keywords
        self._run: _Run | None = None
        self._latest: tuple[int, Frame] | None = None
        stream.hdr = index.hdr

    def frame(self, rank: int) -> Frame:
        """Of that place in output order."""
        if self._latest and self._latest[0] == rank:
            return self._latest[1]
        try:
            frame = self._stream.shown(self._decoded(rank))
        except BaseException:
            self.close()
            raise
        assert frame
        if self.index.times:
            frame = replace(frame, time=self.index.times[rank] * self.index.tick)
        self._latest = rank, frame
        return frame

    def close(self) -> None:
        if self._run:
            self._run.close()
        self._run = self._latest = None

    def _decoded(self, rank: int) -> Frame:
        run, has_passed = self._run, not self._latest or self._latest[0] > rank
        for entry in itertools.chain(self.index.entries_for(rank), [START]):
            if not run or has_passed or entry.piece > run.piece:
                self.close()
                run = self._run = _Run(self._stream, self.index, entry, self._keywords)
            run.floor = rank
            for picture, frame in run.pictures:
                if self.index.ranks[picture] == rank:
                    return frame
                if self.index.ranks[picture] > rank + MAX_REORDERING:
                    break
            has_passed = True
        raise StreamError(f"frame {rank} is in the index, but the stream does not decode to it")


class _Run:
    """One decoder, from one entry on. Frames of a rank below `floor` cost as little as they can."""

    def __init__(self, stream: Stream, index: Index, entry: Entry, keywords: Mapping[str, Any]) -> None:
        self.piece, self.floor = entry.piece, NONE  # the piece is the latest that was fed
        self._stream, self._index, self._entry = stream, index, entry
        self._spared: set[int] = set()
        first = 0 if entry is START else index.numbers[entry.picture]
        self._decoder = Decoder(**keywords, _first_picture=first, _spared=self._spared)
        self.pictures = self._pictures()

    def close(self) -> None:
        self.pictures.close()
        self._decoder.close()

    def _pictures(self) -> Generator[tuple[int, Frame]]:
        """In output order, without those that a decoder makes up for lost ones."""
        for frame in itertools.chain(self._fed(), _lazily(self._decoder)):
            assert frame.coding
            self._spared.discard(frame.coding.index)
            if frame.coding.slices and (picture := self._index.picture_at(frame.coding.offset)) != NONE:
                yield picture, frame

    def _fed(self) -> Iterator[Frame]:
        index, position, left_out = self._index, None, 0
        for piece, data in enumerate(self._pieces(), self._entry.piece):
            self.piece, end = piece, index.starts[piece + 1]
            picture = index.picture_from(index.starts[piece])
            if (
                picture < len(index.ranks)
                and index.offsets[picture] < end
                and index.ranks[picture] < self.floor
            ):
                if piece in index.disposable and position is not None:
                    left_out += 1
                    continue
                self._spared.add(index.numbers[picture])
            restarts = piece in index.cuts and position is not None
            if position is None:
                data = self._entry.parameter_sets + data
            if restarts or position != end - len(data):
                yield from self._decoder._leap(Leap(end - len(data), left_out, restarts))
            position, left_out = end, 0
            yield from self._decoder.decode(data)

    def _pieces(self) -> Iterator[bytes]:
        index, track, first = self._index, self._stream.track, self._entry.piece
        pieces = range(first, len(index.starts) - 1)
        if track is None:
            for piece in pieces:
                yield self._stream.input.read_at(
                    index.starts[piece], index.starts[piece + 1] - index.starts[piece]
                )
            return
        packets, unpacker = track.packets_from(first, self._entry.place), track.unpacker()
        for piece, packet in zip(pieces, packets, strict=False):
            yield unpacker.annex_b(packet, not piece or piece in index.cuts)


def _lazily(decoder: Decoder) -> Iterator[Frame]:
    yield from decoder.flush()


def index_of(stream: Stream, keywords: Mapping[str, Any]) -> Index:
    """Where headers cannot tell which pictures are output, a decoder is asked."""
    indexer = Indexer(stream)
    index, shown = indexer.index, indexer.shown()
    if not shown:
        raise MediaError(index.damage) if index.damage else StreamError("the stream has no pictures")
    if index.doubts_start or index.doubts_all:
        index.show(shown, None)
        with closing(_Run(stream, index, START, {**keywords, "blocks": False})) as run:
            output, is_all = _first_output(index, run)
        rest = [] if is_all else shown[max((index.ranks[picture] for picture in output), default=NONE) + 1 :]
        shown = [shown[index.ranks[picture]] for picture in output] + rest
    index.show(shown, stream.track.tick if stream.track else None)
    if index.damage:
        notify(f"{index.damage}; the video ends there")
    return index


def _first_output(index: Index, run: _Run) -> tuple[list[int], bool]:
    """The first frames' pictures, and whether they are all. Also learns how the decoder numbers pictures."""
    skews: dict[int, int] = {}
    is_all = False
    with suppress(StreamError):  # it comes again when that frame is asked for
        for picture, frame in run.pictures:
            assert frame.coding
            skews[picture] = frame.coding.index - picture
            if len(skews) > MAX_REORDERING and not index.doubts_all:
                break
        else:
            is_all = True
    skew = skews[min(skews)] if skews else 0
    for picture in range(len(index.numbers)):
        skew = skews.get(picture, skew)
        index.numbers[picture] = max(picture + skew, 0)
    return [picture for picture in skews if index.ranks[picture] != NONE], is_all
