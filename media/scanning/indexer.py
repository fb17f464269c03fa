"""Makes a stream's index in one pass over its headers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bitskip.bitstream.nal import START_CODE, NalUnit, units_in
from bitskip.media import signatures
from bitskip.media.scanning.index import Entry, Index
from bitskip.media.scanning.scanner import HEADER_SIZE, AccessUnit, Role, Scanner, scanner_for
from bitskip.media.stream import Stream
from bitskip.picture.errors import MediaError, StreamError

if TYPE_CHECKING:
    import os
    from fractions import Fraction

    from bitskip.media.containers.track import Place, Row, Track

LENGTH_SIZE = 4  # of a unit in a sample. It is that of a start code, so unpacking keeps the sample's size
GLANCE_SIZE = 3


class Indexer:
    """`shown` lists what would be output if all could be decoded; `Index.show` is left to the caller."""

    def __init__(self, stream: Stream) -> None:
        self.index, self._stream = Index(), stream
        # Of each picture that is not hidden: the cuts before it, its order, its number and its stamp.
        self._found: list[tuple[int, tuple[int, int], int, int | None]] = []
        self._sets = b""
        self._latest: AccessUnit | None = None
        # Order counts are slow to read, and a container with a header has times for all its samples.
        self._goes_by_time = bool(stream.track and stream.track.has_all_times)
        self.index.starts.append(0)
        try:
            if stream.track:
                self._scan_track(stream.track)
            else:
                self._scan_plain()
        except (MediaError, StreamError) as error:
            self.index.damage = str(error)
        self.index.hdr = stream.hdr

    def shown(self) -> list[tuple[int, int | None]]:
        """Each picture with its stamp, in output order."""
        if not self._goes_by_time:
            self._found.sort()
        elif any(stamp is None for *_, stamp in self._found):
            self.index.doubts_all = True
        else:
            self._found.sort(key=lambda found: (found[0], found[3]))
        return [(picture, stamp) for _, _, picture, stamp in self._found]

    def _scan_plain(self) -> None:
        stream, index = self._stream, self.index
        index.codec = signatures.first_codec(stream.input)
        scanner = scanner_for(index.codec)
        for unit in units_in(stream):
            if done := scanner.feed(unit):
                if done.is_disposable:
                    index.disposable.add(len(index.starts) - 1)
                index.starts.append(done.end)
            self._note_new(scanner, len(index.starts) - 1)
        index.starts.append(stream.position)
        index.fps = scanner.display_of(scanner.latest_sps).fps if scanner.latest_sps else None

    def _scan_track(self, track: Track) -> None:
        stream, index = self._stream, self.index
        index.codec, index.fps = track.codec, track.fps
        scanner = scanner_for(track.codec, orders=not self._goes_by_time)
        if track.unpacker().length_size == LENGTH_SIZE and (rows := track.table()):
            self._scan_table(track, scanner, rows)
            next(stream)  # for what its start says
            return
        for chunk in stream.chunks():
            assert chunk.stamp
            if chunk.is_cut:
                index.cuts.add(len(index.starts) - 1)
                index.doubts_all = True
            time, is_hidden = chunk.stamp
            self._scan_sample(
                scanner, chunk.data, None if time is None else int(time / track.tick), is_hidden, chunk.place
            )

    def _scan_table(self, track: Track, scanner: Scanner, rows: list[Row]) -> None:
        """Most samples are known by a few bytes of each unit, and are not read."""
        index, unpacker = self.index, track.unpacker()
        for piece, (place, is_key, is_hidden) in enumerate(rows):
            position, size, pts, _ = place
            offset, role = (0, Role.UNKNOWN) if is_key or not piece else self._glance(scanner, position, size)
            if role is Role.UNKNOWN:
                data = unpacker.unpacked(track.source.read_at(position, size), not piece)
                index.doubts_all |= unpacker.overran
                self._scan_sample(scanner, data, pts - track.origin, is_hidden, place)
                continue
            self._add(index.starts[piece] + offset, (0, 0), pts - track.origin, is_hidden)
            index.starts.append(index.starts[piece] + size)
            if role is Role.DISPOSABLE:
                index.disposable.add(piece)

    def _glance(self, scanner: Scanner, position: int, size: int) -> tuple[int, Role]:
        """Where the first slice is in a sample that holds one frame and nothing of note, and its role."""
        found, at, read_at = (0, Role.UNKNOWN), 0, self._stream.input.read_at
        while at + LENGTH_SIZE + GLANCE_SIZE <= size:
            data = read_at(position + at, LENGTH_SIZE + GLANCE_SIZE)
            length, head = int.from_bytes(data[:LENGTH_SIZE]), data[LENGTH_SIZE:]
            role = scanner.glance(head) if len(head) == GLANCE_SIZE else Role.UNKNOWN
            if not length or role is Role.UNKNOWN or (role and found[0]):
                return 0, Role.UNKNOWN
            found = (at + LENGTH_SIZE, role) if role else found
            at += LENGTH_SIZE + length
        return found if at == size else (0, Role.UNKNOWN)

    def _scan_sample(
        self, scanner: Scanner, data: bytes, stamp: int | None, is_hidden: bool, place: Place | None
    ) -> None:
        """Its picture can be left out only if the sample holds all of it, and nothing else."""
        index, piece = self.index, len(self.index.starts) - 1
        start, pictures = index.starts[piece], len(index.offsets)
        index.starts.append(start + len(data))
        units = list(_heads(data, start))
        for unit in units:
            scanner.feed(unit)
            self._note_new(scanner, piece, stamp, is_hidden, place)
        picture = scanner.current
        is_alone = picture and len(index.offsets) == pictures + 1 and picture.units == units
        if picture and is_alone and picture.is_disposable:
            index.disposable.add(piece)
        elif not is_alone:  # it may go on with the picture before
            index.disposable.discard(piece - 1)

    def _note_new(
        self,
        scanner: Scanner,
        piece: int,
        stamp: int | None = None,
        is_hidden: bool = False,
        place: Place | None = None,
    ) -> None:
        current, index = scanner.current, self.index
        if current is None or current is self._latest:
            return
        self._latest = current
        if current.is_second_field:
            return
        index.doubts_start |= not index.offsets and not (current.is_idr and current.is_key)
        if current.is_key:
            sets = scanner.parameter_sets()
            self._sets = self._sets if sets == self._sets else sets  # one copy serves many entries
            index.entries.append(Entry(len(index.offsets), piece, self._sets, place))
        index.doubts_all |= current.is_doubtful and bool(index.entries)
        self._add(current.offset, current.order, stamp, is_hidden)

    def _add(self, offset: int, order: tuple[int, int], stamp: int | None, is_hidden: bool) -> None:
        index, picture = self.index, len(self.index.offsets)
        index.offsets.append(offset)
        index.numbers.append(picture)
        if not is_hidden:
            self._found.append((len(index.cuts), order, picture, stamp))


def leap_towards(rank: int, track: Track, path: str | os.PathLike[str]) -> Fraction | None:
    """Moves an unread track to the last entry before that frame, and gives the frame's time.

    None if the track stays where it is, as the index might count otherwise than FFmpeg does.
    """
    if not track.has_all_times or track.may_be_misstamped():
        return None
    with Stream(path, track.number) as stream:
        indexer = Indexer(stream)
        index, shown = indexer.index, indexer.shown()
    index.show(shown, track.tick)
    is_doubtful = index.doubts_start or index.doubts_all or index.damage
    if is_doubtful or rank >= len(shown) or index.tick != track.tick:
        return None
    entry = next(index.entries_for(rank), None)
    if not (entry and entry.piece and entry.parameter_sets == index.entries[0].parameter_sets):
        return None
    track.leap(entry.piece, entry.place)
    return index.times[rank] * index.tick


def _heads(data: bytes, offset: int) -> Iterator[NalUnit]:
    """The units of a sample, each only as far as a header can reach."""
    start = data.find(START_CODE)
    while start >= 0:
        first, start = start + len(START_CODE), data.find(START_CODE, start + len(START_CODE))
        if head := data[first : min(first + HEADER_SIZE, len(data) if start < 0 else start)].rstrip(b"\0"):
            yield NalUnit(head, offset + first)
