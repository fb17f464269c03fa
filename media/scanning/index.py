"""Where each frame of a stream lies, and from where it can be decoded. Made in one pass over the headers."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bitskip.bitstream.nal import START_CODE, NalUnit, units_in
from bitskip.media import signatures
from bitskip.media.clock import Clock
from bitskip.media.scanning.scanner import HEADER_SIZE, AccessUnit, Scanner, scanner_for
from bitskip.picture.errors import MediaError, StreamError

if TYPE_CHECKING:
    from bitskip.media.containers.track import Place
    from bitskip.media.stream import Stream
    from bitskip.picture.hdr import Hdr

NONE = -1


def _numbers() -> array[int]:
    return array("q")


class Entry(NamedTuple):
    """A picture at which decoding can start."""

    picture: int
    piece: int
    parameter_sets: bytes
    place: Place | None


@dataclass
class Index:
    """A piece is a sample of a container, or else an access unit. Pictures are frames in decoding order."""

    starts: array[int] = field(default_factory=_numbers)  # of each piece in the stream, and the stream's end
    disposable: set[int] = field(
        default_factory=set
    )  # the pieces that hold only a picture that nothing needs
    cuts: set[int] = field(default_factory=set)  # the pieces at which the stream starts afresh
    offsets: array[int] = field(default_factory=_numbers)  # by picture: of its first slice
    numbers: array[int] = field(default_factory=_numbers)  # by picture: its Coding.index
    ranks: array[int] = field(default_factory=_numbers)  # by picture: its place among the frames, or NONE
    frames: array[int] = field(default_factory=_numbers)  # the pictures that are shown, in output order
    times: array[int] = field(default_factory=_numbers)  # by frame, in units of `tick`; empty if unknown
    tick: Fraction = Fraction(1)
    entries: list[Entry] = field(default_factory=list)
    doubts_start: bool = False  # only a decoder can tell which of the first pictures are output
    doubts_all: bool = False  # or which of any
    codec: str = ""
    fps: Fraction | None = None
    hdr: Hdr | None = None
    damage: str | None = None  # what ended the pass before the end of the file

    def picture_at(self, offset: int) -> int:
        """The one whose first slice is there, or NONE."""
        picture = self.picture_from(offset)
        return picture if picture < len(self.offsets) and self.offsets[picture] == offset else NONE

    def picture_from(self, offset: int) -> int:
        """The first that does not start before that."""
        return bisect_left(self.offsets, offset)

    def entries_for(self, rank: int) -> Iterator[Entry]:
        """Those from which that frame can be reached, from the nearest."""
        picture = self.frames[rank]
        for place in reversed(range(bisect_right(self.entries, picture, key=lambda entry: entry.picture))):
            if self.ranks[self.entries[place].picture] <= rank:  # or it is a leading picture
                yield self.entries[place]

    def show(self, frames: list[tuple[int, Fraction | None]], is_timed: bool) -> None:
        """Takes each frame's picture and stated time, in output order."""
        self.frames = array("q", (picture for picture, _ in frames))
        self.ranks = array("q", [NONE]) * len(self.offsets)
        for rank, picture in enumerate(self.frames):
            self.ranks[picture] = rank
        clock = Clock(self.fps)
        times = [clock.time(time) for _, time in frames] if is_timed else []
        rate = math.lcm(*{time.denominator for time in times})
        self.tick = Fraction(1, rate)
        self.times = array("q", (time.numerator * (rate // time.denominator) for time in times))


class _Found(NamedTuple):
    """A picture that the container does not hide."""

    section: int  # how many cuts come before it
    order: tuple[int, int]
    picture: int
    time: Fraction | None


class Indexer:
    """`shown` lists what would be output if all could be decoded; `Index.show` is left to the caller."""

    def __init__(self, stream: Stream) -> None:
        self.index, self._stream = Index(), stream
        self._found: list[_Found] = []
        self._sets = b""
        self._latest: AccessUnit | None = None
        try:
            self._scan_samples() if stream.track else self._scan_plain()
        except (MediaError, StreamError) as error:
            self.index.damage = str(error)
        self.index.hdr = stream.hdr

    def shown(self) -> list[tuple[int, Fraction | None]]:
        if self._goes_by_time():
            if any(found.time is None for found in self._found):
                self.index.doubts_all = True
            else:
                self._found.sort(key=lambda found: (found.section, _seconds(found.time)))
        else:
            self._found.sort()
        return [(found.picture, found.time) for found in self._found]

    def _goes_by_time(self) -> bool:
        """Order counts are slow to read, and a container with a header has times for all its samples."""
        return bool(self._stream.track and self._stream.track.has_all_times)

    def _scan_plain(self) -> None:
        stream, index = self._stream, self.index
        index.codec = signatures.first_codec(stream.input)
        scanner = scanner_for(index.codec)
        index.starts.append(0)
        for unit in units_in(stream):
            if done := scanner.feed(unit):
                self._close(done, len(index.starts) - 1)
                index.starts.append(done.end)
            self._note_new(scanner, len(index.starts) - 1, None, False, None)
        if done := scanner.finish():
            self._close(done, len(index.starts) - 1)
            index.starts.append(stream.position)
            index.fps = scanner.display_of(scanner.latest_sps).fps if scanner.latest_sps else None

    def _scan_samples(self) -> None:
        stream, index = self._stream, self.index
        assert stream.track
        index.codec, index.fps = stream.track.codec, stream.track.fps
        scanner = scanner_for(stream.track.codec, orders=not self._goes_by_time())
        index.starts.append(0)
        for piece, chunk in enumerate(stream.chunks()):
            assert chunk.stamp
            index.starts.append(stream.position)
            if chunk.is_cut:
                index.cuts.add(piece)
                index.doubts_all = True
            for unit in _heads(chunk.data, index.starts[piece]):
                if done := scanner.feed(unit):
                    self._close(done, bisect_right(index.starts, done.offset) - 1)
                self._note_new(scanner, piece, *chunk.stamp, chunk.place)

    def _note_new(
        self, scanner: Scanner, piece: int, time: Fraction | None, is_hidden: bool, place: Place | None
    ) -> None:
        current, index = scanner.current, self.index
        if current is None or current is self._latest:
            return
        self._latest = current
        if current.is_second_field:
            return
        picture = len(index.offsets)
        index.offsets.append(current.offset)
        index.numbers.append(picture)
        if not is_hidden:
            self._found.append(_Found(len(index.cuts), current.order, picture, time))
        index.doubts_start |= not picture and not (current.is_idr and current.is_key)
        index.doubts_all |= current.is_doubtful and bool(index.entries)
        if current.is_key:
            sets = scanner.parameter_sets()
            self._sets = self._sets if sets == self._sets else sets  # one copy serves many entries
            index.entries.append(Entry(picture, piece, self._sets, place))
            index.doubts_all |= current.is_doubtful

    def _close(self, done: AccessUnit, piece: int) -> None:
        """A picture can be left out only if it has its piece to itself."""
        index = self.index
        is_alone = not self._stream.track or (
            index.starts[piece] <= done.units[0].offset <= done.units[-1].offset < index.starts[piece + 1]
            and (len(index.offsets) < 2 or index.offsets[-2] < index.starts[piece])
            and piece + 2 == len(index.starts) - 1
        )
        if done.is_disposable and is_alone:
            index.disposable.add(piece)


def _seconds(time: Fraction | None) -> float:
    """Floats sort much faster."""
    return time.numerator / time.denominator if time else 0.0


def _heads(data: bytes, offset: int) -> Iterator[NalUnit]:
    """The units of a sample, each only as far as a header can reach."""
    start = data.find(START_CODE)
    while start >= 0:
        first, start = start + len(START_CODE), data.find(START_CODE, start + len(START_CODE))
        if head := data[first : min(first + HEADER_SIZE, len(data) if start < 0 else start)].rstrip(b"\0"):
            yield NalUnit(head, offset + first)
