"""What an MP4, MOV, HEIF or Matroska header says of a track's pictures, and PyAV does not pass on."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from bitskip.media.geometry import Turn
from bitskip.picture.errors import MediaError
from bitskip.picture.hdr import Hdr

ReadAt = Callable[[int, int], bytes]  # so many bytes from an offset; fewer at the end
Span = tuple[int, int]
MAX_CHILDREN = 4096
VISUAL_ENTRY_SIZE = 78  # of a sample entry, before its boxes


@dataclass
class Presentation:
    crop: tuple[int, int, int, int] | None = None  # x, y, width and height
    turn: Turn | None = None
    chroma_location: int | None = None
    hdr: Hdr | None = None


class Boxes:
    """ISO/IEC 14496-12 and 23008-12."""

    def __init__(self, read: ReadAt, size: int) -> None:
        self._read, self._file = read, (0, size)

    def presentation(self, track_id: int, width: int, height: int) -> Presentation:
        found = Presentation()
        with suppress(struct.error, LookupError, ArithmeticError, MediaError):  # FFmpeg judges the file
            light: dict[str, tuple[int, ...]] = {}
            for kind, data in self._track_boxes(track_id) or self._item_boxes(track_id):
                turn = None
                if kind == b"tkhd":
                    turn = Turn.of_matrix(struct.unpack_from(">5i", data, 52 if data[0] else 40))
                elif kind == b"irot":
                    turn = Turn.anticlockwise(data[0] & 3)
                elif kind == b"imir":
                    turn = Turn(flips_rows=not data[0] & 1, flips_columns=bool(data[0] & 1))
                elif kind == b"clap":
                    found.crop = _clean_aperture(data, width, height)
                elif kind == b"av1C" and data[2] & 3 == 2:  # CSP_COLOCATED
                    found.chroma_location = 2
                elif kind == b"mdcv":
                    light["mastering_display"] = struct.unpack_from(">8H2I", data)
                elif kind == b"clli":
                    light["content_light"] = struct.unpack_from(">2H", data)
                if turn:
                    found.turn = found.turn.then(turn) if found.turn else turn
                found.hdr = Hdr(**light) if light else None
        return found

    def composition_offsets(self, track_id: int, count: int) -> list[int] | None:
        """From each sample's decoding to its showing. None unless there are so many, of one description."""
        with suppress(struct.error, LookupError):
            for table in self._find(self._track(track_id) or (0, 0), b"mdia", b"minf", b"stbl"):
                boxes = dict(self._children(table))
                if self._data(boxes[b"stsd"])[4:8] != b"\0\0\0\1":
                    return None
                if b"ctts" not in boxes:
                    return count * [0]
                runs = list(struct.iter_unpack(">Ii", self._data(boxes[b"ctts"], 8 + 8 * count)[8:]))
                if sum(length for length, _ in runs) == count:
                    return [offset for length, offset in runs for _ in range(length)]
        return None

    def _track(self, track_id: int) -> Span | None:
        for track in self._find(self._file, b"moov", b"trak"):
            for header in map(self._data, self._find(track, b"tkhd")):
                if struct.unpack_from(">I", header, 20 if header[0] else 12)[0] == track_id:
                    return track
        return None

    def _track_boxes(self, track_id: int) -> list[tuple[bytes, bytes]]:
        if not (track := self._track(track_id)):
            return []
        return [(b"tkhd", self._data(next(self._find(track, b"tkhd")))), *self._entry_boxes(track)]

    def _entry_boxes(self, track: Span) -> Iterator[tuple[bytes, bytes]]:
        """Those of the first sample entry."""
        for start, end in self._find(track, b"mdia", b"minf", b"stbl", b"stsd"):
            for _, (entry, entry_end) in self._children((start + 8, end)):
                for kind, span in self._children((entry + VISUAL_ENTRY_SIZE, entry_end)):
                    yield kind, self._data(span)
                return

    def _item_boxes(self, item_id: int) -> Iterator[tuple[bytes, bytes]]:
        """The properties of an image, in the order in which they apply."""
        for start, end in self._find(self._file, b"meta"):
            inside = (start + 4, end)
            boxes = [box for span in self._find(inside, b"iprp", b"ipco") for box in self._children(span)]
            for span in self._find(inside, b"iprp", b"ipma"):
                for number in _properties_of(item_id, self._data(span, 1 << 20)):
                    yield boxes[number - 1][0], self._data(boxes[number - 1][1])

    def _find(self, span: Span, kind: bytes, *deeper: bytes) -> Iterator[Span]:
        for other, inside in self._children(span):
            if other == kind:
                yield from self._find(inside, *deeper) if deeper else [inside]

    def _children(self, span: Span) -> Iterator[tuple[bytes, Span]]:
        start, end = span
        for _ in range(MAX_CHILDREN):
            if len(head := self._read(start, 16)) < 8 or start + 8 > end:
                return
            (size, kind), skipped = struct.unpack_from(">I4s", head), 8
            if size == 1:
                size, skipped = int.from_bytes(head[8:]), 16
            size = min(size or end - start, end - start)
            if size < skipped or kind == b"moof":  # no header follows the first fragment
                return
            yield kind, (start + skipped, start + size)
            start += size

    def _data(self, span: Span, most: int = 128) -> bytes:
        return self._read(span[0], min(span[1] - span[0], most))


def _properties_of(item_id: int, ipma: bytes) -> list[int]:
    id_size, size, place = 4 if ipma[0] else 2, 2 if ipma[3] & 1 else 1, 8
    while place < len(ipma):
        item, count = int.from_bytes(ipma[place : place + id_size]), ipma[place + id_size]
        start, place = place + id_size + 1, place + id_size + 1 + size * count
        if item == item_id:
            numbers = (int.from_bytes(ipma[at : at + size]) for at in range(start, place, size))
            return list(filter(None, (number % (1 << 8 * size - 1) for number in numbers)))
    return []


def _clean_aperture(clap: bytes, width: int, height: int) -> tuple[int, int, int, int]:
    """It gives the size, and how far its centre is from the picture's."""
    terms = struct.unpack_from(">8i", clap)
    across, down, right, lower = (Fraction(*terms[at : at + 2]) for at in range(0, 8, 2))
    return int((width - across) / 2 + right), int((height - down) / 2 + lower), int(across), int(down)
