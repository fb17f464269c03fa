"""A survey and a trace on standard output. A trace is printed as it is made, since it may be very long."""

from __future__ import annotations

import json
import textwrap
from fractions import Fraction

from bitskip.commands.terminal import JSON_VERSION
from bitskip.conformance.words import counted
from bitskip.decoder.codec import UnitReport
from bitskip.inspection.survey import Record, Survey, leaves
from bitskip.media.formats import TITLES

WIDTH = 110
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
    frames = counted(summary["frames"], "frame") + (kinds and f" ({kinds})")
    return f"{part}{frames}, {summary['slice_bytes']:,} bytes in slices{rate}"


def print_survey(survey: Survey) -> None:
    summary = survey.summary()
    print(format_line(summary), amount_line(summary), sep="\n")
    if summary["whole"]:
        print("NAL units:", ", ".join(f"{count:,} {name}" for name, count in summary["units"].items()))
    seis = 0
    for header in survey.headers():
        seis += "SEI" in header["name"]
        if seis <= 2 or "SEI" not in header["name"]:
            _print_header(header)
    if survey.frames:
        print()
        _print_frames(survey.frames)


def _print_header(header: Record) -> None:
    repeats = f", {header['count']:,} times" if header["count"] > 1 else ""
    print(f"\n{header['name']} at byte {header['offset']:,}{repeats}")
    values = (
        (name, json.dumps(value, separators=(",", ":"))) for name, value in leaves(header["values"]) if value
    )
    pairs = [f"{name}={text}" for name, text in values] + ["(all else is 0)"]
    print(textwrap.indent(textwrap.fill("  ".join(pairs), WIDTH - 2, break_on_hyphens=False), "  "))


def _print_frames(frames: list[Record]) -> None:
    """By hand, since Rich takes a minute over the frames of a film."""
    columns = FRAME_COLUMNS | ({"concealed": "Concealed"} if any(row["concealed"] for row in frames) else {})
    rows = [list(columns.values())]
    for frame in sorted(frames, key=lambda frame: frame["index"]):
        named = frame | {"kind": "IDR" if frame["is_idr"] else frame["kind"]}
        rows.append([str(named[key]) for key in columns])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.rjust, row, widths)))


def print_trace(unit: UnitReport) -> None:
    frame = "" if unit.frame is None else f" of frame {unit.frame}"
    place = f"{counted(unit.size, 'byte')} at byte {unit.offset:,}"
    lines = [f"{unit.name}{frame}: NAL unit type {unit.type}, {place}"]
    macroblock = None
    for element in unit.elements:
        if element.macroblock not in (None, macroblock):
            lines.append(f"  macroblock {element.macroblock}")
        macroblock = element.macroblock
        bits = element.bits
        if len(bits) > BITS_SHOWN:
            bits = f"{bits[:16]}... ({len(bits)})"
        value = "" if element.value is None else element.value
        lines.append(f"{element.bit:>9}  {element.name:<44} {bits:<{BITS_SHOWN}} {value:>6}".rstrip())
    print("\n".join(lines), end="\n\n")


class JsonPrinter:
    """One JSON object, whose "trace" comes first."""

    def __init__(self) -> None:
        self._has_trace = False

    def print_trace(self, unit: UnitReport) -> None:
        record = {key: getattr(unit, key) for key in ("name", "type", "frame", "offset", "size")}
        record["elements"] = [element._asdict() for element in unit.elements]
        print("," if self._has_trace else '{\n  "trace": [', "\n    ", json.dumps(record), sep="", end="")
        self._has_trace = True

    def print_survey(self, survey: Survey) -> None:
        error = survey.error
        places = {key: getattr(error, key, None) for key in ("frame", "macroblock", "element", "byte", "bit")}
        record = {
            "version": JSON_VERSION,
            "summary": survey.summary(),
            "headers": survey.headers(),
            "frames": sorted(survey.frames, key=lambda frame: frame["index"]),
            "error": error and {"reason": getattr(error, "reason", str(error)), **places},
        }
        text = json.dumps(record, indent=2)
        print("\n  ]," + text.removeprefix("{") if self._has_trace else text)
