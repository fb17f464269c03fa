"""Writes the viewer's page."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from bitskip.decoder.codec import UnitReport
from bitskip.inspection.headers import Record, leaves
from bitskip.inspection.printing import format_line
from bitskip.inspection.survey import FrameFacts, Survey
from bitskip.inspection.viewer.packing import ARRAYS, packed_frame, packed_slice
from bitskip.picture.blocks import BlockType
from bitskip.picture.frame import Frame

MAX_FRAMES = 120
MAX_BYTES = 40 << 20  # of packed frames; the page is full once it passes either limit
SCRIPTS = ("frames.js", "overlays.js", "stage.js", "panel.js", "main.js")


class Page:
    """A BlockWriter. The page's content is one JSON object, whose "packed" is written as the frames come.

    If it `is_alone` in needing the survey, that ends when the page is full.
    """

    arrays: Iterable[str] = ARRAYS

    def __init__(self, file: IO[bytes], title: str, survey: Survey, is_alone: bool) -> None:
        self._file, self._title, self._survey, self._is_alone = file, title, survey, is_alone
        self._slices: defaultdict[int, list[Record]] = defaultdict(list)  # of frames that have yet to come
        self._size = 0
        self.frames: list[FrameFacts] = []
        self.first_left_out: int | None = None
        survey.trace_readers.append(self._add_slice)
        head, self._tail = _template().split("{{ content }}")
        file.write(head.encode() + b'{"packed": [')

    def add(self, frame: Frame, facts: FrameFacts) -> None:
        slices = self._slices.pop(facts.index, [])
        for index in [index for index in self._slices if index < facts.index]:
            del self._slices[index]  # that frame is not shown
        if len(self.frames) == MAX_FRAMES or self._size >= MAX_BYTES:
            self._leave_out(facts.index)
            return
        text = _as_json(packed_frame(frame) | {"syntax": slices})
        self._file.writelines([b"," if self.frames else b"", text])
        self._size += len(text)
        self.frames.append(facts)

    def finish(self) -> None:
        survey = self._survey
        rest = {
            "frames": [facts.as_record() for facts in self.frames],
            "title": self._title,
            "format": format_line(survey.summary()),
            "codec": survey.codec,
            "notice": self._notice(),
            "types": [kind.name.lower() for kind in BlockType],
            "headers": [header | {"values": list(leaves(header["values"]))} for header in survey.headers],
        }
        self._file.write(b"]," + _as_json(rest).removeprefix(b"{") + self._tail.encode())

    def _add_slice(self, unit: UnitReport) -> None:
        if unit.frame is not None:
            self._slices[unit.frame].append(packed_slice(unit))

    def _leave_out(self, index: int) -> None:
        self.first_left_out = index
        self._survey.trace_readers.remove(self._add_slice)
        self._survey.writers.remove(self)
        if self._is_alone:
            self._survey.chosen = self._survey.chosen.before(index)

    def _notice(self) -> str:
        if self.first_left_out is not None:
            return (
                f"The stream is longer than one page can hold: these are {len(self.frames)} of its frames. "
                f"For later ones, add --frame {self.first_left_out}- to the command."
            )
        if self._survey.error:
            return f"Decoding stopped at a fault: {self._survey.error}"
        return "" if self._survey.summary()["whole"] else "These are the chosen frames, not the whole stream."


def _template() -> str:
    def read(name: str) -> str:
        return Path(__file__).with_name(name).read_text("utf-8")

    page = read("page.html").replace("{{ style }}", read("page.css"))
    return page.replace("{{ script }}", "\n".join(map(read, SCRIPTS)))


def _as_json(value: object) -> bytes:
    """Without "<", so that no text can end the script element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c").encode()
