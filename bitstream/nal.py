"""NAL units in an Annex B byte stream, as H.264 and HEVC share them."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bitskip.bitstream.markers import end_of_unit
from bitskip.bitstream.markers import unescape as unescape
from bitskip.picture.errors import StreamError, UnsupportedError

START_CODE = b"\0\0\1"
LONG_START_CODE = b"\0\0\0\1"
MAX_NAL_SIZE = 96 << 20  # holds a raw 10-bit picture of the highest level
READ_PADDING = bytes(256)  # what the compiled readers need after their data

_ESCAPE = b"\0\0\3"
_NEEDS_ESCAPE = re.compile(rb"\x00\x00(?=[\x00-\x03]|\Z)")


def escape(rbsp: bytes) -> bytes:
    """7.4.1: adds emulation prevention bytes."""
    return _NEEDS_ESCAPE.sub(_ESCAPE, rbsp)


def frame_unit(rbsp: bytes, long_start_code: bool = True) -> bytes:
    """B.1: a start code and the escaped unit. `rbsp` begins with the NAL unit header."""
    return (LONG_START_CODE if long_start_code else START_CODE) + escape(rbsp)


def stop_bit_position(rbsp: bytes) -> int:
    """The offset of the last bit that is set, where the syntax elements end."""
    content = rbsp.rstrip(b"\0")
    return 8 * len(content) - (content[-1] & -content[-1]).bit_length() if content else 0


class NalUnit(NamedTuple):
    data: bytes  # as in the stream: header included, still escaped, never empty
    offset: int  # of the header in the stream
    stray_bytes: int = 0  # bytes other than zero between the previous unit and this one's start code

    def byte_of(self, bit: int) -> int:
        """The offset in the stream of a bit of the unescaped unit."""
        index, escaped = bit >> 3, self.data.find(_ESCAPE)
        while 0 <= escaped <= index - 2:
            index += 1
            escaped = self.data.find(_ESCAPE, escaped + 3)
        return self.offset + min(index, len(self.data) - 1)

    def locate(self, error: StreamError, frame: int | None = None) -> StreamError:
        """Fills in the frame and the byte of an error in this unit, where they are not yet known."""
        if error.frame is None:
            error.frame = frame
        if error.byte is None:
            error.byte = self.byte_of(error.bit or 0)
        return error


class NalSplitter:
    """B.2: finds the units in a stream that arrives in chunks of any size, in linear time."""

    def __init__(self, offset: int = 0) -> None:
        self._buffer = bytearray()
        self._offset = offset  # of the buffer in the stream
        self._in_unit = False  # the buffer starts with a unit's header
        self._searched = 0
        self._stray_bytes = 0

    def feed(self, chunk: bytes | bytearray | memoryview) -> Iterator[NalUnit]:
        """The units that the chunk completes. Those not taken from the iterator come with the next call."""
        self._buffer += chunk
        return self._whole_units()

    def flush(self) -> Iterator[NalUnit]:
        """The last unit."""
        return self.feed(bytes(3))

    def _whole_units(self) -> Iterator[NalUnit]:
        while self._in_unit or self._find_start():
            end = end_of_unit(self._buffer, self._searched)
            size = end if end >= 0 else max(len(self._buffer) - 2, 0)
            if size > MAX_NAL_SIZE:
                reason = f"a NAL unit exceeds the limit of {MAX_NAL_SIZE >> 20} MiB"
                raise UnsupportedError(reason, byte=self._offset)
            if end < 0:
                self._searched = size
                return
            unit = NalUnit(bytes(memoryview(self._buffer)[:size]), self._offset, self._stray_bytes)
            self._drop(size)
            self._in_unit, self._searched = False, 0
            if size:
                self._stray_bytes = 0
                yield unit

    def _find_start(self) -> bool:
        start = self._buffer.find(START_CODE)
        self._in_unit = start >= 0
        skipped = start if self._in_unit else max(len(self._buffer) - 2, 0)
        self._stray_bytes += skipped - self._buffer.count(0, 0, skipped)
        self._drop(skipped + len(START_CODE) * self._in_unit)
        return self._in_unit

    def _drop(self, count: int) -> None:
        del self._buffer[:count]
        self._offset += count


def units_in(chunks: Iterable[bytes]) -> Iterator[NalUnit]:
    splitter = NalSplitter()
    for chunk in chunks:
        yield from splitter.feed(chunk)
    yield from splitter.flush()


def split_units(stream: bytes) -> list[NalUnit]:
    return list(units_in([stream]))
