"""The viewer's page. Its content is one JSON object, whose packed frames are written as they come.

Beside those it has `sides`, one for each stream or clip; `rows`, the timeline in output order, each with the
numbers of its packed frames; and `faults`, each with its side and its position among the rows.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import IO, Any

from bitskip.inspection.headers import Record, leaves
from bitskip.inspection.names import names_for
from bitskip.inspection.printing import error_record, format_line
from bitskip.inspection.survey import FrameFacts, Survey
from bitskip.inspection.viewer.packing import as_json
from bitskip.picture.blocks import BlockType
from bitskip.picture.errors import BitskipError
from bitskip.picture.frame import DEFAULT_FPS

MAX_FRAMES = 120
MAX_BYTES = 40 << 20  # of packed frames; a page is full once it passes either limit
SCRIPTS = (
    "frames",
    "painting",
    "modes",
    "overlays",
    "difference",
    "stage",
    "panel",
    "source",
    "timeline",
    "main",
)


def is_full(frames: int, size: int) -> bool:
    return frames >= MAX_FRAMES or size >= MAX_BYTES


class Page:
    def __init__(self, file: IO[bytes], is_served: bool = False) -> None:
        self._file, self._is_served = file, is_served
        self.count = self.size = 0
        head, self._tail = _template(is_served).split("{{ content }}")
        file.write(head.encode() + b'{"packed": [')

    def add(self, packed: bytes) -> int:
        """Gives its number."""
        self._file.writelines([b"," if self.count else b"", packed])
        self.count, self.size = self.count + 1, self.size + len(packed)
        return self.count - 1

    def finish(self, sides: list[Record], rows: list[Record], faults: Iterable[Record], **more: Any) -> None:
        """`more` may have a `notice`, a `verdict` of several lines, and where to `start`."""
        content = {"sides": sides, "rows": rows, "faults": list(faults), "isServed": self._is_served, **more}
        content["types"] = [kind.name.lower() for kind in BlockType]
        self._file.write(b"]," + as_json(content).removeprefix(b"{") + self._tail.encode())


def side_of(title: str, survey: Survey) -> Record:
    summary = survey.summary()
    return {
        "title": title,
        "format": format_line(summary),
        "fps": float(Fraction(summary["fps"] or DEFAULT_FPS)),
        "codec": survey.codec,
        "names": names_for(survey.codec),
        "headers": [header | {"values": list(leaves(header["values"]))} for header in survey.headers],
    }


def row_of(facts: FrameFacts) -> Record:
    return {"number": facts.index, "kind": facts.kind, "bytes": facts.bytes}


def fault_record(error: BitskipError, position: int, is_in_frame: bool, side: int = 0) -> Record:
    """A fault that is in no frame of the page stands at the nearest, and marks no macroblock there."""
    record = error_record(error) | {"text": str(error), "position": position, "side": side}
    return record if is_in_frame else record | {"macroblock": None}


def _template(is_served: bool) -> str:
    def read(name: str) -> str:
        return Path(__file__).with_name(name).read_text("utf-8")

    page = read("page.html").replace("{{ connect }}", "'self'" if is_served else "'none'")
    page = page.replace("{{ style }}", read("page.css"))
    return page.replace("{{ script }}", "\n".join(read(f"{name}.js") for name in SCRIPTS))
