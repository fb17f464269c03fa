"""Groups NAL units into access units, and those into frames, for either codec."""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, ClassVar

from bitskip.bitstream.nal import LONG_START_CODE, START_CODE, NalUnit, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Display

if TYPE_CHECKING:
    from collections.abc import Container, Iterable, Iterator

    from bitskip.bitstream.fields import Header

HEADER_SIZE = 4096  # bytes that hold any slice header
MAX_UNITS = 1 << 17  # of one access unit
MAX_REMEMBERED_SETS = 64


class Role(IntEnum):
    """Of a unit, as far as its first bytes tell."""

    FOLLOWER = 0  # it changes nothing that an index holds
    PICTURE = 1  # the first slice of a frame that is no key
    DISPOSABLE = 2  # the same, of a frame that no picture refers to
    UNKNOWN = 3  # it must be fed


@dataclass(eq=False, slots=True)
class AccessUnit:
    """One coded frame or field, with the units that belong to it."""

    units: list[NalUnit]
    start: int  # in the stream: where the access unit before it ends
    offset: int  # of its first slice
    sps: Header | None = None  # None if its parameter sets are missing
    slices: int = 0
    vcl_bytes: int = 0
    order: tuple[int, int] = (0, 0)  # of output: the number of its sequence, and its order count
    is_idr: bool = False
    is_key: bool = False  # decoding can start here, and gives the very same pictures
    is_entry: bool = False  # it is a key, or as good as one for a player
    is_field: bool = False
    fields_shown: int = 2  # how long it is shown, in halves of the frame period
    is_second_field: bool = False
    is_disposable: bool = False  # no picture refers to it, and it brings no parameter set
    is_doubtful: bool = False  # only a decoder can tell which pictures around it are output
    messages: list[Header] = field(default_factory=list)  # of SEI, as far as the scanner reads them

    @property
    def end(self) -> int:
        return self.units[-1].offset + len(self.units[-1].data)

    @property
    def nal_bytes(self) -> int:
        return sum(len(unit.data) for unit in self.units)

    def annex_b(self) -> bytes:
        """With the start codes that it had."""
        parts, end = [], self.start
        for unit in self.units:
            parts += [START_CODE if unit.offset - end == len(START_CODE) else LONG_START_CODE, unit.data]
            end = unit.offset + len(unit.data)
        return b"".join(parts)


class Scanner(ABC):
    """Never raises for a damaged unit: that is for the decoder. Without `orders` it reads fewer headers."""

    SLICES: ClassVar[Container[int]]
    PARAMETER_SETS: ClassVar[Container[int]]
    PREFIXES: ClassVar[Container[int]]  # the other units that come before the slices of their picture

    def __init__(self, orders: bool = True) -> None:
        self._orders = orders
        self._sets: dict[tuple[int, int], tuple[bytes, Header]] = {}  # by type and id
        self._parsed: dict[bytes, tuple[tuple[int, int], Header]] = {}  # most streams repeat the same few
        self.current: AccessUnit | None = None
        self._pending: list[NalUnit] = []  # since the last slice
        self._end = 0
        self._order = (0, 0)
        self.latest_sps: Header | None = None

    @staticmethod
    @abstractmethod
    def kind_of(data: bytes) -> int: ...

    @staticmethod
    @abstractmethod
    def display_of(sps: Header) -> Display: ...

    @staticmethod
    @abstractmethod
    def size_of(sps: Header) -> tuple[int, int]:
        """Width and height, cropped."""

    @staticmethod
    @abstractmethod
    def reorder_depth(sps: Header) -> int:
        """As far as the stream states it."""

    @abstractmethod
    def glance(self, head: bytes) -> Role:
        """From a unit's first three bytes, under the parameter sets that have been fed."""

    @abstractmethod
    def _parse_set(self, kind: int, source: BitSource) -> tuple[int, Header]:
        """Its id and its values."""

    @abstractmethod
    def _continues(self, unit: NalUnit, current: AccessUnit) -> bool:
        """Whether the slice belongs to the picture of those before it."""

    @abstractmethod
    def _describe(self, unit: NalUnit, picture: AccessUnit) -> None:
        """Fills in what the first slice, and the units before it, say."""

    def parameter_sets(self) -> bytes:
        """All that are in force, in Annex B."""
        return b"".join(LONG_START_CODE + self._sets[key][0] for key in sorted(self._sets))

    def feed(self, unit: NalUnit) -> AccessUnit | None:
        """Returns the access unit before this unit's, once that is known to be whole."""
        kind, current, done = self.kind_of(unit.data), self.current, None
        if kind in self.PARAMETER_SETS:
            self._store(kind, unit.data)
        if kind not in self.SLICES:
            is_prefix = kind in self.PARAMETER_SETS or kind in self.PREFIXES
            units = self._pending if is_prefix or self._pending or not current else current.units
            if len(units) < MAX_UNITS:
                units.append(unit)
            return None
        if current and len(current.units) < MAX_UNITS and self._continues(unit, current):
            current.units += [*self._pending, unit]
        else:
            done = self._close()
            current = AccessUnit([*self._pending, unit], self._end, unit.offset, order=self._order)
            try:
                self._describe(unit, current)
            except StreamError:
                current.is_doubtful, current.is_key, current.is_entry = True, False, False
            self.current, self._order = current, current.order
        if any(self.kind_of(other.data) in self.PARAMETER_SETS for other in self._pending):
            current.is_disposable = False
        self._pending = []
        current.slices += 1
        current.vcl_bytes += len(unit.data)
        return done

    def finish(self) -> AccessUnit | None:
        """The last access unit."""
        return self._close()

    def access_units(self, units: Iterable[NalUnit]) -> Iterator[AccessUnit]:
        yield from filter(None, map(self.feed, units))
        yield from filter(None, [self.finish()])

    def _close(self) -> AccessUnit | None:
        done, self.current = self.current, None
        if done:
            self._end = done.end
        return done

    def _store(self, kind: int, data: bytes) -> None:
        with suppress(StreamError):
            if data not in self._parsed:
                if len(self._parsed) == MAX_REMEMBERED_SETS:
                    self._parsed.clear()
                number, values = self._parse_set(kind, BitSource(unescape(data)))
                self._parsed[data] = (kind, number), values
            key, values = self._parsed[data]
            self._sets[key] = data, values
            if "vui_parameters_present_flag" in values:
                self.latest_sps = values

    def _find(self, kind: int, number: int) -> Header:
        if (kind, number) not in self._sets:
            raise StreamError("a parameter set is missing")
        return self._sets[kind, number][1]


def header_bits(unit: NalUnit) -> BitSource:
    return BitSource(unescape(unit.data[:HEADER_SIZE]) + b"\x80")


def scanner_for(codec: str, orders: bool = True) -> Scanner:
    """Loads that codec alone."""
    if codec == "hevc":
        from bitskip.media.scanning.hevc import HevcScanner

        return HevcScanner(orders)
    from bitskip.media.scanning.h264 import H264Scanner

    return H264Scanner(orders)


def stated_display(codec: str, units: Iterable[bytes]) -> Display:
    """What the last SPS among the units says."""
    scanner = scanner_for(codec)
    for data in units:
        if scanner.kind_of(data) in scanner.PARAMETER_SETS:
            scanner.feed(NalUnit(data, 0))
    return scanner.display_of(scanner.latest_sps) if scanner.latest_sps else Display()
