"""The bits of an unescaped NAL unit, as headers read and write them. Slice data has faster means."""

from __future__ import annotations

from dataclasses import dataclass

from bitskip.bitstream.nal import stop_bit_position
from bitskip.bitstream.trace import SyntaxElement, Trace, element_at, trailing_elements
from bitskip.picture.errors import StreamError


def _long_number(rbsp: bytes, position: int, count: int) -> int:
    first, size = position >> 3, (count + 14) >> 3
    window = int.from_bytes(rbsp[first : first + size].ljust(size, b"\0"), "big")
    return window >> (8 * size - (position & 7) - count) & ((1 << count) - 1)


class BitSource:
    """An unescaped NAL unit being read. Give it a list as `trace` to collect its elements."""

    rbsp: bytes
    position: int
    end: int
    trace: list[SyntaxElement | Trace] | None
    violations: list[StreamError]  # that did not stop the parsing

    def __init__(
        self, rbsp: bytes, position: int = 0, trace: list[SyntaxElement | Trace] | None = None
    ) -> None:
        self.rbsp = rbsp
        self.position = position
        self.end = stop_bit_position(rbsp)
        self.trace = trace
        self.violations = []

    def more_data(self) -> bool:
        return self.position < self.end

    def peek(self, count: int) -> int:
        """Zeros follow the end."""
        if count > 48:
            return _long_number(self.rbsp, self.position, count)
        first, skipped = self.position >> 3, self.position & 7
        window, one = 0, 1
        for index in range(first, first + 7):
            window = window << 8 | (self.rbsp[index] if 0 <= index < len(self.rbsp) else 0)
        return window >> (56 - skipped - count) & ((one << count) - 1)

    def consume(self, length: int, name: str, value: int | None) -> None:
        end = self.position + length
        if end > self.end:
            raise StreamError("the NAL unit ends too early", element=name, bit=self.position)
        if self.trace is not None:
            self.trace.append(element_at(self.rbsp, name, self.position, end, value))
        self.position = end

    def skip_rest(self, name: str) -> None:
        """Passes over all that comes before the stop bit."""
        if self.more_data():
            self.consume(self.end - self.position, name, None)

    def finish(self) -> None:
        """7.3.2.11: rbsp_trailing_bits. Anything before them is tolerated."""
        if self.more_data():
            self.violations.append(StreamError("stray data follows the last element", bit=self.position))
            self.skip_rest("stray_data")
        if self.trace is not None:
            self.trace += trailing_elements(self.rbsp, self.position)


@dataclass(eq=False, repr=False)
class Bits:
    """A string of bits that need not fill whole bytes."""

    value: int = 0
    length: int = 0

    def put(self, value: int, length: int) -> None:
        self.value = self.value << length | value
        self.length += length

    def without_last(self, count: int) -> Bits:
        return Bits(self.value >> count, self.length - count)

    def to_bytes(self) -> bytes:
        """With zeros up to the end of the last byte."""
        return (self.value << (-self.length % 8)).to_bytes((self.length + 7) // 8, "big")

    def to_rbsp(self) -> bytes:
        """With rbsp_trailing_bits."""
        return Bits(self.value << 1 | 1, self.length + 1).to_bytes()
