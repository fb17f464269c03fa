"""A small language of bit fields, in which one declaration parses, builds and traces a header.

    HEADER = Syntax(
        "id" / ue(0, 31),
        "has_list" / flag(),
        When(this.has_list, "count" / ue(1, 8), "entries" / Array(this.count, se(-128, 127))),
    )

Sizes, ranges and defaults are numbers or functions of the header so far. Such a function also sees the
enclosing headers and the keywords given to `parse` or `build`. An element that is absent from the stream, or
left out when building, has its default. `this.count` is short for such a function.

The notation is that of the library `construct`, whose import alone takes as long as decoding a short clip.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from cython.cimports.bitskip.bitstream.rbsp import BitSource

from bitskip.bitstream.fault import out_of_range
from bitskip.bitstream.rbsp import Bits
from bitskip.bitstream.terms import Term
from bitskip.picture.errors import StreamError, UnsupportedError

UE_MAX = 2**32 - 2
SE_MAX = 2**31 - 1
_ABSENT = object()


class Header(dict):  # type: ignore[type-arg]
    """The values of a syntax structure, as items and as attributes. While it is read, "_" encloses it."""

    def __missing__(self, name: str) -> Any:
        if (value := look_up(self, name)) is _ABSENT:
            raise KeyError(name)
        return value

    def __getattribute__(self, name: str) -> Any:
        value = look_up(self, name)
        return dict.__getattribute__(self, name) if value is _ABSENT else value

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def look_up(header: Header | None, name: str) -> Any:
    while header is not None:
        if (value := dict.get(header, name, _ABSENT)) is not _ABSENT:
            return value
        header = dict.get(header, "_")
    return _ABSENT


Number = int | Callable[[Header], int]
Condition = Callable[[Header], Any]


def _value(number: Any, header: Header) -> Any:
    if type(number) is Term:
        return number.evaluate(header)
    return number(header) if callable(number) else number


class Element:
    """A part of a header. `path` is its name, for traces and errors."""

    def __rtruediv__(self, name: str) -> Member:
        return name, self

    def _parse(self, source: BitSource, header: Header, path: str) -> Any:
        raise NotImplementedError

    def _build(self, value: Any, bits: Bits, header: Header, path: str) -> Any:
        """Returns the value that a parser would get."""
        raise NotImplementedError


Member = Element | tuple[str, Element]  # with its name, if it has one


class Field(Element):
    """A number with a range."""

    def __init__(self, low: Number, high: Number, default: Number | None) -> None:
        self.low, self.high, self.default = low, high, default

    def decode(self, source: BitSource, header: Header) -> tuple[int, int]:
        """The value and length of the next code."""
        raise NotImplementedError

    def encode(self, value: int, header: Header) -> tuple[int, int]:
        """The code and its length."""
        raise NotImplementedError

    def _check(self, value: int, header: Header, name: str, bit: int) -> None:
        low, high = _value(self.low, header), _value(self.high, header)
        if not low <= value <= high:
            raise StreamError(out_of_range(value, low, high), element=name, bit=bit)

    def _parse(self, source: BitSource, header: Header, path: str) -> int:
        value, length = self.decode(source, header)
        source.consume(length, path, value)
        self._check(value, header, path, source.position - length)
        return value

    def _build(self, value: int | None, bits: Bits, header: Header, path: str) -> int:
        value = int((_value(self.default, header) or 0) if value is None else value)
        self._check(value, header, path, bits.length)
        code, length = self.encode(value, header)
        if code >> length:
            raise StreamError(out_of_range(value, 0, 2**length - 1), element=path, bit=bits.length)
        bits.put(code, length)
        return value


class u(Field):
    """u(n)."""

    def __init__(
        self, size: Number, low: Number = 0, high: Number = 2**64, default: Number | None = 0
    ) -> None:
        super().__init__(low, high, default)
        self.size = size

    def decode(self, source: BitSource, header: Header) -> tuple[int, int]:
        size = _value(self.size, header)
        return source.peek(size), size

    def encode(self, value: int, header: Header) -> tuple[int, int]:
        return value, _value(self.size, header)


def flag(default: Number = 0) -> u:
    return u(1, default=default)


class ue(Field):
    """9.1: ue(v)."""

    def __init__(self, low: Number = 0, high: Number = UE_MAX, default: Number | None = 0) -> None:
        super().__init__(low, high, default)

    def decode(self, source: BitSource, header: Header) -> tuple[int, int]:
        zeros = 32 - source.peek(32).bit_length()  # 32 gives a value outside every range
        length = 2 * zeros + 1
        return (source.peek(length) | 1 << zeros) - 1, length

    def encode(self, value: int, header: Header) -> tuple[int, int]:
        return value + 1, 2 * (value + 1).bit_length() - 1


class se(ue):
    """9.1.1: se(v)."""

    def __init__(self, low: Number = -SE_MAX, high: Number = SE_MAX, default: Number | None = 0) -> None:
        super().__init__(low, high, default)

    def decode(self, source: BitSource, header: Header) -> tuple[int, int]:
        code, length = ue.decode(self, source, header)
        return (code + 1) // 2 if code % 2 else -code // 2, length

    def encode(self, value: int, header: Header) -> tuple[int, int]:
        return super().encode(2 * value - 1 if value > 0 else -2 * value, header)


class Array(Element):
    """A list. While an entry is read or built, the header has its place as `_index`."""

    def __init__(self, count: Number, entry: Element) -> None:
        self.count, self.entry = count, entry

    def _parse(self, source: BitSource, header: Header, path: str) -> list[Any]:
        entries = []
        for index in range(_value(self.count, header)):
            header["_index"] = index
            entries.append(self.entry._parse(source, header, path))
        return entries

    def _build(self, values: list[Any] | None, bits: Bits, header: Header, path: str) -> list[Any]:
        count, entries = _value(self.count, header), []
        if values is not None and len(values) != count:
            raise StreamError(f"the list has {len(values)} entries, not {count}", element=path)
        for index in range(count):
            header["_index"] = index
            entries.append(self.entry._build(None if values is None else values[index], bits, header, path))
        return entries


class RepeatUntil(Element):
    """A list that ends once `is_last(entry, entries, header)`."""

    def __init__(self, is_last: Callable[[Any, list[Any], Header], bool], entry: Element) -> None:
        self.is_last, self.entry = is_last, entry

    def _parse(self, source: BitSource, header: Header, path: str) -> list[Any]:
        entries: list[Any] = []
        while not (entries and self.is_last(entries[len(entries) - 1], entries, header)):
            entries.append(self.entry._parse(source, header, path))
        return entries

    def _build(self, values: list[Any], bits: Bits, header: Header, path: str) -> list[Any]:
        entries = []
        for value in values:
            entries.append(entry := self.entry._build(value, bits, header, path))
            if self.is_last(entry, entries, header):
                return entries
        raise StreamError("the list does not end", element=path)


class Computed(Element):
    """A value that follows from the others, and takes no bits."""

    def __init__(self, function: Condition) -> None:
        self.function = function

    def _parse(self, source: BitSource, header: Header, path: str) -> Any:
        return self.function(header)

    def _build(self, value: Any, bits: Bits, header: Header, path: str) -> Any:
        return self.function(header)


class When(Element):
    """Members that are present only under a condition. Their values join those of the enclosing Syntax."""

    def __init__(self, condition: Condition, *members: Member) -> None:
        self.condition = condition
        self.members = [member if isinstance(member, tuple) else (None, member) for member in members]
        self.defaults: dict[str, Any] = {}
        for name, member in self.members:
            if name:
                self.defaults[name] = getattr(member, "default", None)
            elif isinstance(member, When):
                self.defaults |= member.defaults
        self.inferred = {name: default for name, default in self.defaults.items() if callable(default)}

    def is_present(self, source: BitSource, header: Header) -> bool:
        return _value(self.condition, header)

    def is_wanted(self, values: Mapping[str, Any], header: Header) -> bool:
        return _value(self.condition, header)

    def _infer(self, header: Header) -> None:
        for name, default in self.inferred.items():
            if callable(header[name]):
                header[name] = default(header)

    def _parse(self, source: BitSource, header: Header, path: str) -> Any:
        if self.is_present(source, header):
            for name, member in self.members:
                value = member._parse(source, header, name or path)
                if name:
                    header[name] = value
        elif self.inferred:
            self._infer(header)

    def _build(self, values: Mapping[str, Any], bits: Bits, header: Header, path: str) -> Any:
        if not self.is_wanted(values, header):
            return self._infer(header)
        for name, member in self.members:
            if name is None:
                member._build(values, bits, header, path)
                continue
            header[name] = member._build(values.get(name), bits, header, name)


class Extension(When):
    """Members that are present if more_rbsp_data(). They are built if any differs from its default."""

    def __init__(self, *members: Member) -> None:
        super().__init__(bool, *members)

    def is_present(self, source: BitSource, header: Header) -> bool:
        return source.more_data()

    def is_wanted(self, values: Mapping[str, Any], header: Header) -> bool:
        given = (name for name in self.defaults if values.get(name) is not None)
        return any(values[name] != _value(self.defaults[name], header) for name in given)


class Syntax(When):
    """A syntax structure. Its value is a Header, or None where it is absent.

    A fault in a `lenient` one is only a violation: it keeps what was read and skips the rest of the unit.
    """

    def __init__(self, *members: Member, lenient: bool = False) -> None:
        super().__init__(lambda _: True, *members)
        self.lenient = lenient

    def parse(self, source: BitSource, **known: Any) -> Header:
        return self._parse(source, Header(known), "")

    def build(self, values: Mapping[str, Any], bits: Bits | None = None, **known: Any) -> Bits:
        """Appends to `bits`, if given."""
        bits = Bits() if bits is None else bits
        self._build(values, bits, Header(known), "")
        return bits

    def complete(self, values: Mapping[str, Any], **known: Any) -> Header:
        """The header that a parser would get from these values."""
        return self._build(values, Bits(), Header(known), "")

    def _parse(self, source: BitSource, header: Header, path: str) -> Header:
        own = Header(self.defaults, _=header)
        try:
            When._parse(self, source, own, path)
        except StreamError as error:
            if not self.lenient:
                raise
            source.violations.append(error)
            source.skip_rest("unreadable_data")
        return _closed(own)

    def _build(self, values: Mapping[str, Any] | None, bits: Bits, outer: Header, path: str) -> Header:
        header = Header(self.defaults, _=outer)
        super()._build(values or {}, bits, header, path)
        return _closed(header)


def _closed(header: Header) -> Header:
    del header["_"]
    header.pop("_index", None)
    return header


class Refuse(Element):
    """Stops at a feature that is not supported, and names it."""

    def __init__(self, condition: Condition, feature: str) -> None:
        self.condition, self.feature = condition, feature

    def _parse(self, source: BitSource, header: Header, path: str) -> None:
        if self.condition(header):
            raise UnsupportedError(f"{self.feature} is not supported", bit=source.position)

    def _build(self, values: Any, bits: Bits, header: Header, path: str) -> None:
        pass
