"""Finds the first syntax elements in which two streams of one codec differ.

Parameter sets, slice headers and slice data each get their own first, since a harmless difference in one
would hide the others. Values are compared, not bits. SEI, delimiters and padding are passed over.
"""

from __future__ import annotations

import functools
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from bitskip.bitstream.trace import SyntaxElement, Trace
from bitskip.decoder.codec import UnitReport
from bitskip.inspection.names import name_of, names_for
from bitskip.inspection.survey import Survey

PARTS = SETS, HEADERS, DATA = ("parameter_sets", "slice_headers", "slice_data")
SET_NAMES = ("VPS", "SPS", "PPS")
MAX_REMEMBERED = 1024  # parameter sets of each stream


@dataclass(frozen=True)
class Place:
    """An element of one stream. Without one, a unit that ends sooner or that the other stream lacks."""

    unit: str
    offset: int
    frame: int | None  # in decoding order
    macroblock: int | None = None
    element: str | None = None
    bit: int | None = None
    value: int | None = None
    meaning: str | None = None


Parting = tuple[Place | None, Place | None]  # None for the stream that lacks the unit


class SyntaxComparison:
    """Is fed by both surveys as they decode, and stops their tracing once it has found what it can."""

    def __init__(self, a: Survey, b: Survey) -> None:
        self._surveys = a, b
        self._readers = [functools.partial(self._add, side) for side in range(2)]
        self._waiting: defaultdict[str, tuple[deque[UnitReport], ...]] = defaultdict(
            lambda: (deque(), deque())
        )
        self._seen_sets: tuple[set[int], set[int]] = (set(), set())
        self._has_started = [False, False]
        self._is_tracing = True
        self.partings: dict[str, Parting] = {}
        for survey, reader in zip(self._surveys, self._readers, strict=True):
            survey.trace_readers.append(reader)

    @property
    def applies(self) -> bool:
        codecs = [survey.codec for survey in self._surveys]
        return None not in codecs and codecs.count("hevc") != 1

    def stop(self, lacks_units: bool = False) -> None:
        """With `lacks_units` a stream has ended, so a unit that still waits has no counterpart."""
        if not self._is_tracing:
            return
        for kind, queues in self._waiting.items() if lacks_units else ():
            if any(queues):
                a, b = (
                    Place(queue[0].name, queue[0].offset, queue[0].frame) if queue else None
                    for queue in queues
                )
                self.partings.setdefault(SETS if kind in SET_NAMES else DATA, (a, b))
        self._is_tracing = False
        self._waiting.clear()
        for survey, reader in zip(self._surveys, self._readers, strict=True):
            survey.trace_readers.remove(reader)

    def _add(self, side: int, unit: UnitReport) -> None:
        kind = "slice" if unit.frame is not None else unit.name.removeprefix("ABS ")
        if kind != "slice" and (kind not in SET_NAMES or SETS in self.partings or self._repeats(side, unit)):
            return
        self._has_started[side] |= kind == "slice" and unit.header is not None
        if kind == "slice" and not self._has_started[side]:
            return  # it precedes its parameter sets, as in a recording that starts anywhere
        queues = self._waiting[kind]
        queues[side].append(replace(unit, trace=list(unit.trace)))
        if all(queues):
            self._compare(kind, queues[0].popleft(), queues[1].popleft())

    def _repeats(self, side: int, unit: UnitReport) -> bool:
        """A container may hold once what a plain stream repeats."""
        key, seen = hash(tuple(unit.elements)), self._seen_sets[side]
        is_known = key in seen
        if len(seen) < MAX_REMEMBERED:
            seen.add(key)
        return is_known

    def _compare(self, kind: str, a: UnitReport, b: UnitReport) -> None:
        part = HEADERS if kind == "slice" else SETS
        if part not in self.partings:
            self._find(
                part, (a, b), [[one for one in unit.trace if isinstance(one, tuple)] for unit in (a, b)]
            )
        data = [[one for one in unit.trace if isinstance(one, Trace)] for unit in (a, b)]
        if _logs(data[0]) != _logs(data[1]):  # which is much quicker to tell than where
            self._find(DATA, (a, b), [(element for trace in traces for element in trace) for traces in data])
        if DATA in self.partings:
            self.stop()

    def _find(
        self, part: str, units: tuple[UnitReport, UnitReport], elements: Iterable[Iterable[SyntaxElement]]
    ) -> None:
        previous = None
        for pair in zip_longest(*map(_without_padding, elements)):
            if None in pair or _content(pair[0]) != _content(pair[1]):
                a, b = (
                    self._place(unit, element, previous) for unit, element in zip(units, pair, strict=True)
                )
                self.partings[part] = a, b
                return
            previous = pair[0]

    def _place(
        self, unit: UnitReport, element: SyntaxElement | None, previous: SyntaxElement | None
    ) -> Place:
        if element is None:
            return Place(unit.name, unit.offset, unit.frame, previous and previous.macroblock)
        names = names_for(self._surveys[0].codec or self._surveys[1].codec)
        meaning = name_of(names, element, previous, (unit.header or {}).get("slice_type"))
        name, bit, _, _, value, macroblock = element
        return Place(unit.name, unit.offset, unit.frame, macroblock, name, bit, value, meaning)


def _logs(traces: list[Trace]) -> list[object]:
    return [(trace.names, [(run.macroblock, run.entries) for run in trace.runs()]) for trace in traces]


def _without_padding(elements: Iterable[SyntaxElement]) -> Iterator[SyntaxElement]:
    return (one for one in elements if "alignment" not in one.name and one.name != "rbsp_trailing_bits")


def _content(element: SyntaxElement) -> object:
    return element.name, element.macroblock, element.bits if element.value is None else element.value
