"""NAL units to frames, for any codec: which errors end decoding, and in what order all is told."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from typing import TYPE_CHECKING, Protocol

from bitskip.decoder.job import IncompletePicture, Job
from bitskip.decoder.pipeline import Pipeline
from bitskip.picture.errors import StreamError, UnsupportedError, notify

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.bitstream.nal import NalUnit
    from bitskip.decoder.codec import Settings, UnitReport
    from bitskip.decoder.reporter import Reporter
    from bitskip.picture.frame import Frame

MAY_COME_FIRST = ("access unit delimiter", "SEI", "PPS")


class MissingParameterSet(StreamError):
    """A slice needs a parameter set that has not come."""


class Assembler(Protocol):
    """Groups slices into pictures, and submits a job for each."""

    picture_count: int  # the index of the next picture

    @property
    def job(self) -> Job | None:
        """Of the picture whose slices are arriving."""

    def end_picture(self) -> None: ...

    def close(self) -> None: ...


class CodecDecoder(ABC):
    """A codec's subclass reads headers at once; slice data waits until its picture has all its slices.

    Each iterator is run to its end, and gives frames in output order. Errors come in stream order.
    """

    _assembler: Assembler

    def __init__(self, settings: Settings, reporter: Reporter) -> None:
        self._settings, self._reporter = settings, reporter
        self._observer = settings.observer if settings.observer and settings.observer.wants_units else None
        self._pipeline = Pipeline(settings, reporter)
        self._reports: deque[UnitReport] = deque()  # that wait for their picture's trace
        self._obstacle: StreamError | None = None  # why slices have been passed over since the last good one
        self._has_junk = False  # before the first picture, and not yet told
        self._passed_over = 0  # pictures before the first that can be decoded

    @abstractmethod
    def _describe(self, unit: NalUnit) -> UnitReport: ...

    @abstractmethod
    def _read(self, unit: NalUnit, report: UnitReport) -> None:
        """Fills in the report, and hands a slice to the assembler."""

    @abstractmethod
    def _precedes_sequence(self, kind: int) -> bool:
        """Whether a unit of this type comes before the stream's first SPS, and so may be anything."""

    def feed(self, unit: NalUnit, tag: object = None) -> Iterator[Frame]:
        report = self._describe(unit)
        if not self._has_started:
            is_early = self._precedes_sequence(report.type) and report.name not in MAY_COME_FIRST
            is_slice = report.name.endswith("slice")  # those are told as pictures that are left out
            self._has_junk |= (is_early and not is_slice) or bool(unit.stray_bytes)
        if self._observer:
            self._reports.append(report)
        try:
            self._read(unit, report)
        except StreamError as error:
            self._meet(unit.locate(error, report.frame), report.type)
        finally:
            if (job := self._assembler.job) and job.offset == unit.offset:
                job.tag = tag
        if self._has_junk and self._has_started:
            self._has_junk = False
            notify("what comes before the first picture that can be decoded is passed over")
        self._tell_reports(job)
        return self._pipeline.frames()

    def pass_over(self, pictures: int) -> int:
        """Ends the current picture, and counts some that are not fed. Returns the index of the next."""
        self._assembler.end_picture()
        self._assembler.picture_count += pictures
        return self._assembler.picture_count

    def finish(self) -> Iterator[Frame]:
        """At the end of the stream: all that is left."""
        self._pipeline.is_ending = True
        self._assembler.end_picture()
        self._tell_reports(None)
        yield from self._pipeline.frames(wait=True)
        yield from self._pipeline.output.flush()
        if isinstance(self._obstacle, UnsupportedError) or (self._obstacle and not self._pipeline.has_shown):
            raise self._obstacle
        if self._pipeline.withheld and not self._pipeline.has_shown:
            raise StreamError("the stream ends before it recovers from its start without an IDR picture")
        left_out = self._passed_over + self._pipeline.withheld
        if left_out and not self._settings.first_picture:  # a caller who seeks expects it
            what = "pictures that depend on what is missing from the stream"
            notify(f"{what} are left out: {left_out} or more")

    def salvage(self) -> Iterator[Frame]:
        """After a StreamError: the whole pictures before it that have not been given yet.

        A picture that is still in the pipeline may have an earlier error, which is then raised instead.
        """
        unfinished, earlier = self._assembler.job, None
        if not self._pipeline.has_failed:
            self._assembler.end_picture()
            self._tell_reports(None)
        try:
            yield from self._pipeline.frames(wait=True)
        except StreamError as error:
            is_cut_short = isinstance(error, IncompletePicture) and unfinished and error in unfinished.errors
            earlier = None if is_cut_short else error
        yield from self._pipeline.output.flush()
        if earlier:
            raise earlier from None

    def close(self) -> None:
        """Ends any threads."""
        self._pipeline.close()
        self._assembler.close()

    def submit(self, job: Job) -> None:
        self._pipeline.submit(job)
        if self._observer and (fault := job.failure) and not isinstance(fault, IncompletePicture):
            end = fault.byte or 0  # reports stop there, as decoding does
            self._reports = deque(report for report in self._reports if report.offset <= end)

    @property
    def _has_started(self) -> bool:
        return self._assembler.picture_count > self._settings.first_picture

    def _meet(self, error: StreamError, kind: int) -> None:
        """Raises the error, unless decoding goes on after it."""
        is_new = not (self._obstacle and self._obstacle.reason == error.reason)
        if self._has_started:
            if not self._settings.conceal:
                raise error
            if is_new:
                self._obstacle = error
            self._reporter.report(error)
            return
        if isinstance(error, UnsupportedError) and not self._precedes_sequence(kind):
            raise error
        is_missing = isinstance(error, MissingParameterSet)
        follows_damage = is_missing and self._has_junk and self._obstacle  # which is why the set is missing
        if is_new and not follows_damage:
            self._obstacle = error
        self._has_junk |= not is_missing
        self._reporter.report_once(error)

    def _tell_reports(self, waiting: Job | None) -> None:
        """Those before the first slice of the picture that is not yet decoded."""
        while (
            self._observer and self._reports and not (waiting and self._reports[0].offset >= waiting.offset)
        ):
            self._observer.unit(self._reports.popleft())
