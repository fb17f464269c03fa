"""NAL units to frames. Intra pictures do not depend on each other, so each is a job for one thread."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers import sei, slice_header
from bitskip.bitstream.nal import NalUnit, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.sei import parse_messages
from bitskip.decoder.codec import Observer, Settings, UnitReport
from bitskip.decoder.hevc.checks import Checker
from bitskip.decoder.hevc.conceal import Planes
from bitskip.decoder.hevc.order import OrderCounter, OutputQueue
from bitskip.decoder.hevc.parameter_store import ID_NAMES, MissingParameterSet, ParameterStore
from bitskip.decoder.hevc.picture_job import IncompletePicture, PictureJob, Segment
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.frame import Frame

MAX_SAMPLES_IN_FLIGHT = 1 << 26  # of luma; more threads would only wait for memory


class HevcDecoder:
    """A `CodecDecoder`. Errors come in stream order: a job's error comes before any that was met after it."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._observer = settings.observer or Observer()
        self._store = ParameterStore()
        self._counter = OrderCounter()
        self._output = OutputQueue()
        self._pool = ThreadPoolExecutor(settings.threads, "bitskip-decoder") if settings.threads > 1 else None
        self._open: PictureJob | None = None  # more segments may come for it
        self._pending: deque[tuple[PictureJob, Future[None] | None]] = deque()
        self._previous: Planes | None = None
        self._obstacle: StreamError | None = (
            None  # the last error that was passed over, if no good slice followed
        )
        self._checker = Checker(settings.observer) if settings.observer else None

    def feed(self, unit: NalUnit) -> Iterator[Frame]:
        kind = units.unit_type(unit.data)
        report = UnitReport(unit.offset, len(unit.data), kind, units.UNIT_NAMES.get(kind, "unknown"))
        try:
            self._read(unit, report)
        except StreamError as error:
            unit.locate(error, report.frame)
            if not self._goes_on_after(error, kind):
                yield from self._deliver_whole_pictures()
                raise
            self._observer.violation(error)
            self._obstacle = error
        finally:
            if self._observer.wants_units:
                self._observer.unit(report)
        yield from self._deliver(keep=self._jobs_in_flight())

    def finish(self) -> Iterator[Frame]:
        self._close_picture()
        yield from self._deliver(keep=0)
        yield from self._output.drain()
        if self._obstacle and (isinstance(self._obstacle, UnsupportedError) or not self._counter.pictures):
            raise self._obstacle

    def salvage(self) -> Iterator[Frame]:
        with suppress(StreamError):
            yield from self._deliver_whole_pictures()
        yield from self._output.drain()

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _goes_on_after(self, error: StreamError, kind: int) -> bool:
        """A stream may start in the middle. A missing feature ends it, unless damage could be the cause."""
        has_started = self._counter.pictures > 0
        if isinstance(error, UnsupportedError):
            return self._settings.conceal and has_started and units.is_random_access(kind)
        is_before_sets = self._store.is_empty and kind not in ID_NAMES
        return (
            self._settings.conceal
            or is_before_sets
            or (not has_started and isinstance(error, MissingParameterSet))
        )

    def _read(self, unit: NalUnit, report: UnitReport) -> None:
        kind, observer = report.type, self._observer
        if kind not in units.UNIT_NAMES or units.layer_of(unit.data):
            kind = -1  # reserved, or of a layer above the base: to be ignored
        source = BitSource(unescape(unit.data))
        if kind in units.SLICES:
            continues = self._open is not None and not source.peek(17) & 1
            report.frame = self._counter.pictures - continues
        if observer.wants_units and observer.traces(report.frame):
            source.trace = report.trace
        try:
            if kind in units.SLICES:
                self._read_slice(unit, source, report)
            else:
                report.header = self._read_other(kind, source)
        finally:
            for error in source.violations:
                observer.violation(unit.locate(error, report.frame))

    def _read_other(self, kind: int, source: BitSource) -> Header | None:
        if kind in ID_NAMES:
            units.NAL_HEADER.parse(source)
            return self._store.add(kind, source)
        if kind in (units.DELIMITER, units.END_OF_SEQUENCE, units.END_OF_STREAM):
            self._close_picture()
            if kind != units.DELIMITER:
                self._counter.end_sequence()
        return (
            self._read_optional(kind, source) if self._settings.observer or self._settings.checksums else None
        )

    def _read_optional(self, kind: int, source: BitSource) -> Header | None:
        """A unit that pictures do not depend on, so a fault in it is only a violation."""
        values = None
        if len(source.rbsp) == 2:
            source.end = 16  # a unit with no payload has no stop bit
        try:
            units.NAL_HEADER.parse(source)
        except StreamError as error:
            source.violations.append(error)
            return None
        if kind in (units.PREFIX_SEI, units.SUFFIX_SEI):
            values = Header(messages=parse_messages(source, sei.read_payload))
            for message in values.messages:
                if self._open and message.get("picture_hash"):
                    self._open.hash = message
        source.skip_rest("unread_data")
        source.finish()
        return values

    def _read_slice(self, unit: NalUnit, source: BitSource, report: UnitReport) -> None:
        units.NAL_HEADER.parse(source)
        report.header = start = slice_header.START.parse(source, kind=report.type)
        if start.first_slice_segment_in_pic_flag:
            self._close_picture()
        parameters = self._store.activate(start.slice_pic_parameter_set_id)
        report.header = header = slice_header.parse_rest(
            source, start, report.type, parameters.sps, parameters.pps
        )
        segment = Segment(unit, header, source)
        if not (self._open and self._open.accepts(segment, parameters)):
            self._close_picture()
            report.frame = self._counter.pictures
            if header.dependent_slice_segment_flag:
                reason = "the slice that this segment continues is lost"
                raise StreamError(reason, macroblock=header.slice_segment_address)
            placement = self._counter.place(unit.data, header, parameters.sps)
            self._open = PictureJob(
                segment, parameters, placement, self._settings.for_picture(placement.index)
            )
        self._open.add(segment)
        self._obstacle = None
        if self._observer.wants_units:  # the report must be whole now
            job, self._open = self._open, None
            job.decode_queue()
            self._open = job

    def _close_picture(self) -> None:
        if self._open:
            self._pending.append((self._open, self._pool.submit(self._open.run) if self._pool else None))
            self._open = None

    def _jobs_in_flight(self) -> int:
        if not (self._pool and self._pending):
            return 0
        sps = self._pending[-1][0].parameters.sps
        samples = sps.pic_width_in_luma_samples * sps.pic_height_in_luma_samples
        return min(self._settings.threads, MAX_SAMPLES_IN_FLIGHT // samples)

    def _deliver(self, keep: int) -> Iterator[Frame]:
        while len(self._pending) > keep:
            job, future = self._pending.popleft()
            try:
                future.result() if future else job.run()
            except StreamError:
                self._pending.clear()
                self._open = None
                raise
            if self._checker:
                self._checker.check(job)
            frame = job.frame(self._previous)
            if self._settings.conceal:
                self._previous = [plane.copy() for plane in job.planes]  # the caller may draw on the frame
            if job.placement.is_shown:
                frame = self._observer.decoded(frame)
            yield from self._output.push(frame, job.placement)

    def _deliver_whole_pictures(self) -> Iterator[Frame]:
        """Before an error that was met between jobs. That error is why the open picture may be incomplete."""
        yield from self._deliver(keep=0)
        self._close_picture()
        with suppress(IncompletePicture):
            yield from self._deliver(keep=0)
