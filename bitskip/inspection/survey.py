"""Decodes a stream, and notes its headers and its frames on the way."""

from __future__ import annotations

import itertools
import json
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from bitskip.bitstream.h264.levels import level_of
from bitskip.decoder.codec import Observer, UnitReport
from bitskip.decoder.stream import Decoder
from bitskip.decoding import frames_in
from bitskip.inspection.selection import EVERYTHING, Selection
from bitskip.media.stream import Stream
from bitskip.picture.errors import BitskipError, MediaError, StreamError
from bitskip.picture.frame import Frame

MAX_HEADERS = 16  # that differ, of each kind; every picture may bring an SEI of its own
MAX_REORDERING = 64  # a frame that is this overdue is not going to be shown
H264_PROFILES = {66: "Baseline", 77: "Main", 88: "Extended", 100: "High", 110: "High 10"}
HEVC_PROFILES = {1: "Main", 2: "Main 10", 3: "Main Still Picture", 4: "Range Extensions"}

Record = dict[str, Any]


class Survey(Observer):
    """Frames are numbered in decoding order, as in errors and block data."""

    wants_units = True

    def __init__(self, chosen: Selection = EVERYTHING, macroblocks: Selection = EVERYTHING) -> None:
        self.chosen = chosen
        self.macroblocks = None if macroblocks == EVERYTHING else macroblocks
        self.trace_readers: list[Callable[[UnitReport], None]] = []  # nothing is traced without one
        self.frames: list[Record] = []
        self.error: BitskipError | None = None
        self.reached_end = False
        self.codec: str | None = None
        self._first: Frame | None = None
        self._headers: dict[str, dict[str, Record]] = {}  # by the unit's name, then by its values
        self._units: Counter[str] = Counter()

    def traces(self, frame: int | None) -> bool:
        return bool(self.trace_readers) and (
            self.chosen == EVERYTHING if frame is None else frame in self.chosen
        )

    def unit(self, report: UnitReport) -> None:
        self._units[report.name] += 1
        if report.frame is None and report.header:
            values = _plain(report.header)
            known, key = self._headers.setdefault(report.name, {}), json.dumps(values)
            if key in known:
                known[key]["count"] += 1
            elif len(known) < MAX_HEADERS:
                known[key] = {"name": report.name, "offset": report.offset, "count": 1, "values": values}
        if self.traces(report.frame):
            for reader in self.trace_readers:
                reader(report)

    def run(self, stream: Stream, blocks: Iterable[str], conceal: bool) -> Generator[Frame]:
        """The chosen frames, in output order. A fault in the stream ends them, and is kept in `error`."""
        decoder = Decoder(blocks=blocks, conceal=conceal, observer=self)
        awaited = itertools.chain(*self.chosen.ranges)
        due, seen = next(awaited), set()
        try:
            with closing(frames_in(stream, decoder)) as frames:
                for position, frame in enumerate(frames):
                    assert frame.coding
                    self.codec, index = decoder.codec, frame.coding.index
                    if index in self.chosen:
                        self._note(frame, position)
                        seen.add(index)
                        yield frame
                    while due in seen:
                        due = next(awaited, -1)
                    if due < 0 or index > self.chosen.last + MAX_REORDERING:
                        return
            self.reached_end = True
            if not self.frames:
                self.error = BitskipError(f"none of the chosen frames is among the stream's {position + 1}")
        except (StreamError, MediaError) as error:
            self.codec, self.error = decoder.codec, error

    def headers(self) -> list[Record]:
        found = itertools.chain.from_iterable(known.values() for known in self._headers.values())
        return sorted(found, key=lambda header: header["offset"])

    def summary(self) -> Record:
        """The format is that of the first frame; counts and rates are over the frames that were seen."""
        first, size = self._first, sum(frame["bytes"] for frame in self.frames)
        fps = first.display.fps if first else None
        profile, level = _profile_and_level(self.headers())
        return {
            "codec": self.codec,
            "profile": profile,
            "level": level,
            "width": first and first.width,
            "height": first and first.height,
            "depth": first and first.depth,
            "fps": f"{fps.numerator}/{fps.denominator}" if fps else None,
            "frames": len(self.frames),
            "frame_types": dict(Counter(frame["kind"] for frame in self.frames)),
            "slice_bytes": size,
            "kbps": float(8 * size * fps / len(self.frames) / 1000) if fps else None,
            "units": dict(self._units),
            "whole": self.reached_end and self.chosen == EVERYTHING,
        }

    def _note(self, frame: Frame, position: int) -> None:
        coding = frame.coding
        assert coding
        self._first = self._first or replace(frame, blocks=None)
        self.frames.append(
            {
                "index": coding.index,
                "position": position,
                "kind": coding.kind,
                "is_idr": bool(coding.is_idr),
                "order_count": coding.order_count,
                "qp": coding.qp,
                "slices": coding.slices,
                "offset": coding.offset,
                "bytes": coding.size,
                "width": frame.width,
                "height": frame.height,
                "concealed": len(coding.concealed),
            }
        )


def leaves(values: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """A header's values under their own names, however deep they lie. Lists of numbers stay whole."""
    if isinstance(values, dict):
        for inner_name, inner in values.items():
            yield from leaves(inner, inner_name)
    elif isinstance(values, list) and any(isinstance(inner, dict) for inner in values):
        for inner in values:
            yield from leaves(inner, name)
    elif values is not None:
        yield name, values


def _plain(value: Any) -> Any:
    """As JSON can hold it, without what the stream leaves out."""
    if isinstance(value, Mapping):
        return {str(name): _plain(inner) for name, inner in value.items() if inner is not None}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, int):
        return int(value) if value < 1 << 53 else f"{value:032x}"  # an MD5, which JSON's readers would round
    return value if value is None else str(value)


def _profile_and_level(headers: list[Record]) -> tuple[str | None, str | None]:
    sps = dict(leaves(next((header["values"] for header in headers if "SPS" in header["name"]), {})))
    if "general_level_idc" in sps:
        profile, idc = sps["general_profile_idc"], sps["general_level_idc"]
        return HEVC_PROFILES.get(profile, str(profile)), f"{idc / 30:.2g}" if idc else None
    if "level_idc" not in sps:
        return None, None
    profile, set1, set3 = sps["profile_idc"], sps["constraint_set1_flag"], sps["constraint_set3_flag"]
    name = H264_PROFILES.get(profile, str(profile))
    level = level_of(profile, sps["level_idc"], set3)
    return (
        "Constrained " * (name == "Baseline" and set1) + name + " Intra" * (name == "High 10" and set3),
        level.name if level else None,
    )
