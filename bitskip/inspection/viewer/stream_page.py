"""Writes the frames of one stream into the viewer's page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import IO

from bitskip.inspection.headers import Record
from bitskip.inspection.survey import FrameFacts, Survey
from bitskip.inspection.viewer.packing import ARRAYS, SliceStore, packed_frame
from bitskip.inspection.viewer.page import Page, fault_record, is_full, row_of, side_of
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Frame


class StreamPage:
    """A BlockWriter. If it `is_alone` in needing the survey, that ends when the page is full."""

    arrays: Iterable[str] = ARRAYS

    def __init__(self, file: IO[bytes], title: str, survey: Survey, is_alone: bool) -> None:
        self._page, self._title, self._survey, self._is_alone = Page(file), title, survey, is_alone
        self._slices = SliceStore()
        self.frames: list[FrameFacts] = []  # in decoding order, as they are packed
        self.first_left_out: int | None = None
        survey.trace_readers.append(self._slices.add)
        survey.damage_reader = self._pack

    def add(self, frame: Frame, facts: FrameFacts) -> None:
        if is_full(self._page.count, self._page.size):
            self._leave_out(facts.index)
        else:
            self._pack(frame, facts)

    def finish(self) -> None:
        numbers = sorted(range(len(self.frames)), key=lambda number: self._place(self.frames[number]))
        shown = [self.frames[number] for number in numbers]
        rows = [row_of(facts) | {"packed": [number]} for number, facts in zip(numbers, shown, strict=True)]
        faults = list(self._faults(shown))
        start = {"position": faults[-1]["position"]} if faults and self._survey.error else None
        self._page.finish(
            [side_of(self._title, self._survey)], rows, faults, notice=self._notice(), start=start
        )

    def _pack(self, frame: Frame, facts: FrameFacts) -> None:
        self._slices.drop_before(facts.index)  # of frames that are not shown
        self._page.add(packed_frame(frame, self._slices.take(facts.index)))
        self.frames.append(facts)

    def _place(self, facts: FrameFacts) -> float:
        """In output order. The frame at which decoding stopped was never output, so its order count tells."""
        if facts.position >= 0:
            return facts.position
        start = max((other.index for other in self.frames if other.is_idr), default=0)
        later = (one for one in self.frames if one.index >= start and one.order_count > facts.order_count)
        return min((one.position for one in later), default=float("inf")) - 0.5

    def _faults(self, shown: list[FrameFacts]) -> Iterator[Record]:
        survey = self._survey
        positions = {facts.index: position for position, facts in enumerate(shown)}
        for fault in survey.faults:
            if fault.frame in positions:
                yield fault_record(fault, positions[fault.frame], True)
            elif fault.frame is None:  # as in a parameter set, which bears on the frames after it
                later = [facts.index for facts in shown if facts.offset >= (fault.byte or 0)]
                if later or self.first_left_out is None:
                    yield fault_record(fault, positions[min(later, default=max(positions))], False)
        if survey.error and self.first_left_out is None:
            frame = survey.error.frame if isinstance(survey.error, StreamError) else None
            position = positions[frame if frame in positions else max(positions)]
            yield fault_record(survey.error, position, frame in positions)

    def _leave_out(self, index: int) -> None:
        self.first_left_out = index
        self._survey.trace_readers.remove(self._slices.add)
        self._survey.writers.remove(self)
        self._survey.damage_reader = None
        if self._is_alone:
            self._survey.chosen = self._survey.chosen.before(index)

    def _notice(self) -> str:
        if self.first_left_out is not None:
            return (
                f"The stream is longer than one page can hold: these are {len(self.frames)} of its frames. "
                f"For later ones, add --frame {self.first_left_out}- to the command; for all, use --serve."
            )
        if self._survey.error:
            return f"Decoding stopped at a fault: {self._survey.error}"
        return "" if self._survey.summary()["whole"] else "These are the chosen frames, not the whole stream."
