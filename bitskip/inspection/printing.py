"""A survey and a trace on standard output. A trace is printed as it is made, since it may be very long."""

from __future__ import annotations

import json
import textwrap
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from bitskip.bitstream.trace import SyntaxElement
from bitskip.commands.terminal import JSON_VERSION
from bitskip.conformance.words import counted
from bitskip.decoder.codec import UnitReport
from bitskip.inspection.headers import SEI_NAMES, Record, leaves
from bitskip.inspection.survey import FrameFacts, Survey
from bitskip.media.formats import TITLES
from bitskip.picture.errors import BitskipError

WIDTH = 110
SEIS_SHOWN = 3
BITS_SHOWN = 32  # of one element; JSON has them all
FRAME_COLUMNS = {
    "index": "Frame",
    "position": "Shown",
    "kind": "Type",
    "order_count": "POC",
    "qp": "QP",
    "slices": "Slices",
    "bytes": "Bytes",
    "offset": "Offset",
}


def format_line(summary: Record) -> str:
    """Such as "H.264 High, level 3.1, 1280x720, 8 bits, 25 frames/s", leaving out what is not known."""
    parts = [
        " ".join(filter(None, [TITLES.get(summary["codec"]), summary["profile"]])),
        summary["level"] and f"level {summary['level']}",
        summary["width"] and f"{summary['width']}x{summary['height']}, {summary['depth']} bits",
        summary["fps"] and f"{float(Fraction(summary['fps'])):.5g} frames/s",
    ]
    return ", ".join(filter(None, parts))


def amount_line(summary: Record) -> str:
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in summary["frame_types"].items())
    rate = "" if summary["kbps"] is None else f", {summary['kbps']:,.1f} kbit/s"
    part = "" if summary["whole"] else "Part of the stream: "
    frames = counted(summary["frames"], "frame") + (f" ({kinds})" if kinds else "")
    return f"{part}{frames}, {summary['slice_bytes']:,} bytes in slices{rate}"


def print_survey(survey: Survey) -> None:
    summary = survey.summary()
    print(format_line(summary), amount_line(summary), sep="\n")
    if summary["whole"]:
        print("NAL units:", ", ".join(f"{count:,} {name}" for name, count in summary["units"].items()))
    seis_left = SEIS_SHOWN
    for header in survey.headers:
        is_sei = "SEI" in header["name"]
        seis_left -= is_sei
        if not is_sei or seis_left >= 0:
            _print_header(header, is_sei)
    if seis_left < 0:
        print("\n--json and --trace show more SEI.")
    if survey.frames:
        print()
        _print_frames(survey.frames)


def _print_header(header: Record, is_sei: bool) -> None:
    """A parameter set has many values, so those that are 0 are left out."""
    repeats = f", {header['count']:,} times" if header["count"] > 1 else ""
    print(f"\n{header['name']} at byte {header['offset']:,}{repeats}")
    pairs = []
    for name, value in leaves(header["values"]):
        if value or is_sei:
            meaning = f" ({SEI_NAMES[value]})" if name == "payload_type" and value in SEI_NAMES else ""
            pairs.append(f"{name}={json.dumps(value, separators=(',', ':'))}{meaning}")
    text = "  ".join(pairs if is_sei else [*pairs, "(all else is 0)"])
    print(textwrap.indent(textwrap.fill(text, WIDTH - 2, break_on_hyphens=False), "  "))


def _print_frames(frames: list[FrameFacts]) -> None:
    """By hand, since Rich takes a minute over the frames of a film."""
    columns = dict(FRAME_COLUMNS)
    if len({(row.width, row.height) for row in frames}) > 1:
        columns |= {"width": "Width", "height": "Height"}
    if any(row.concealed for row in frames):
        columns["concealed"] = "Concealed"

    def cell(frame: FrameFacts, key: str) -> str:
        return "IDR" if key == "kind" and frame.is_idr else str(getattr(frame, key))

    widths = {
        key: max(len(title), *(len(cell(row, key)) for row in frames)) for key, title in columns.items()
    }
    print("  ".join(columns[key].rjust(width) for key, width in widths.items()))
    for frame in frames:
        print("  ".join(cell(frame, key).rjust(width) for key, width in widths.items()))


def print_trace(unit: UnitReport) -> None:
    frame = "" if unit.frame is None else f" of frame {unit.frame}"
    print(
        f"{unit.name}{frame}: NAL unit type {unit.type}, {counted(unit.size, 'byte')} at byte {unit.offset:,}"
    )
    for macroblock, elements in groupby(unit.elements, attrgetter("macroblock")):
        if macroblock is not None:
            print(f"  macroblock {macroblock}")
        print("\n".join(map(_trace_line, elements)))
    print()


def _trace_line(element: SyntaxElement) -> str:
    name, bit, length, bits, value, _ = element
    if length > BITS_SHOWN:
        bits = f"{bits[:16]}... ({length})"
    line = f"{bit:9}  {name.ljust(44)} {bits.ljust(BITS_SHOWN)}"
    return line.rstrip() if value is None else f"{line} {value:6}"


def error_record(error: BitskipError) -> Record:
    places = {key: getattr(error, key, None) for key in ("frame", "macroblock", "element", "byte", "bit")}
    return {"reason": getattr(error, "reason", str(error)), **places}


class JsonPrinter:
    """One JSON object, whose "trace" comes first. Long lists are printed a piece at a time."""

    def __init__(self) -> None:
        self._has_trace = False

    def print_trace(self, unit: UnitReport) -> None:
        record = {key: getattr(unit, key) for key in ("name", "type", "frame", "offset", "size")}
        print("," if self._has_trace else '{\n  "trace": [')
        print(f'    {json.dumps(record).removesuffix("}")}, "elements": [', end="")
        for number, (_, elements) in enumerate(groupby(unit.elements, attrgetter("macroblock"))):
            items = json.dumps([element._asdict() for element in elements])[1:-1]
            print(f", {items}" if number else items, end="")
        print("]}", end="")
        self._has_trace = True

    def print_survey(self, survey: Survey) -> None:
        record = {
            "version": JSON_VERSION,
            "summary": survey.summary(),
            "headers": list(survey.headers),
            "error": survey.error and error_record(survey.error),
        }
        members = json.dumps(record, indent=2).removeprefix("{").removesuffix("\n}")
        print("\n  ]," if self._has_trace else "{", members, ',\n  "frames": [', sep="", end="")
        for number, frame in enumerate(survey.frames):
            print("," if number else "", json.dumps(frame.as_record()), sep="\n    ", end="")
        print("\n  ]\n}")
