"""The viewer with both sides and their difference. It holds the frames around the first that differs."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import IO, NamedTuple

from bitskip.decoder.codec import UnitReport
from bitskip.inspection.comparison.pictures import PictureComparison, Row
from bitskip.inspection.comparison.printing import row_record
from bitskip.inspection.comparison.sides import Side
from bitskip.inspection.headers import Record
from bitskip.inspection.survey import FrameFacts
from bitskip.inspection.viewer.packing import ARRAYS, SliceStore, packed_frame
from bitskip.inspection.viewer.page import Page, fault_record, is_full, side_of
from bitskip.picture.frame import Frame

CONTEXT = 2  # frames before the first that differs, where the page cannot start at the start

Detailed = tuple[Frame, list[UnitReport]]


class _Details:
    """A BlockWriter that holds a side's block data and syntax until the frame is output."""

    arrays: Iterable[str] = ARRAYS

    def __init__(self, side: Side) -> None:
        self._survey, self._slices = side.survey, SliceStore()
        self._held: dict[int, Detailed] = {}
        side.survey.writers.append(self)
        side.survey.trace_readers.append(self._slices.add)

    def add(self, frame: Frame, facts: FrameFacts) -> None:
        self._slices.drop_before(facts.index)
        self._held[facts.index] = frame, self._slices.take(facts.index)

    def take(self, frame: Frame) -> Detailed:
        held, slices = self._held.pop(frame.coding.index, (frame, [])) if frame.coding else (frame, [])
        return replace(frame, blocks=held.blocks), slices

    def finish(self) -> None:
        if self in self._survey.writers:
            self._survey.writers.remove(self)
            self._survey.trace_readers.remove(self._slices.add)


class _Packed(NamedTuple):
    row: Row
    frames: list[bytes]


class ComparisonPage:
    def __init__(self, file: IO[bytes], sides: Iterable[Side]) -> None:
        self._file = file
        self._details = [_Details(side) for side in sides]
        self._recent: deque[tuple[Row, list[Detailed]]] = deque(maxlen=CONTEXT)
        self._packed: list[_Packed] = []
        self._has_difference = False

    def add(self, row: Row, *frames: Frame) -> None:
        pair = [details.take(frame) for details, frame in zip(self._details, frames, strict=True)]
        if row.difference and not self._has_difference:
            self._has_difference = True
            if self._is_full(share=4):
                self._packed = [_pack(*recent) for recent in self._recent]
        if not self._is_full() or (row.difference and not any(one.row.difference for one in self._packed)):
            self._packed.append(_pack(row, pair))
        elif self._has_difference:
            self.stop()
        self._recent.append((row, pair))

    def stop(self) -> None:
        """No more frames need their details."""
        for details in self._details:
            details.finish()

    def finish(self, pictures: PictureComparison, verdict: list[str]) -> None:
        page, rows = Page(self._file), [packed.row for packed in self._packed]
        records = [
            {"number": row.frame, "packed": [page.add(frame) for frame in frames], **row_record(row)}
            for row, frames in self._packed
        ]
        faults = [
            fault_record(fault, position, True, number)
            for number, side in enumerate(pictures.sides)
            for position, row in enumerate(rows)
            for fault in side.survey.faults
            if fault.frame is not None and fault.frame == row.indexes[number]
        ]
        notices = [f"{side.label} stopped at a fault: {side.error}" for side in pictures.sides if side.error]
        if len(rows) < len(pictures.rows):
            notices.append(
                f"This page holds frames {rows[0].frame} to {rows[-1].frame} of {len(pictures.rows):,}."
            )
        differing = ((position, row.difference) for position, row in enumerate(rows) if row.difference)
        start = next(({"position": position, "point": one.point} for position, one in differing), None)
        sides = [_side_of(side) for side in pictures.sides]
        page.finish(sides, records, faults, notice=" ".join(notices), verdict=verdict, start=start)

    def _is_full(self, share: int = 1) -> bool:
        """Or has filled one part in `share`."""
        size = sum(len(frame) for packed in self._packed for frame in packed.frames)
        return is_full(share * len(self._packed), share * size)


def _pack(row: Row, pair: list[Detailed]) -> _Packed:
    return _Packed(row, [packed_frame(*detailed) for detailed in pair])


def _side_of(side: Side) -> Record:
    record = side_of(os.path.basename(side.name), side.survey) | {"label": side.label, "format": side.format}
    return record | ({"fps": float(side.first.display.fps)} if side.first and side.first.display.fps else {})
