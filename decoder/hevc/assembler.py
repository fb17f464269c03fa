"""8.1.3: groups slice segments into pictures, and gives each its order count and its references."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.geometry import tree_count
from bitskip.bitstream.hevc.headers.order_count import OrderCounter
from bitskip.bitstream.hevc.headers.reference_sets import long_term_set, short_term_set
from bitskip.bitstream.hevc.headers.slice_header import I_SLICE
from bitskip.bitstream.nal import MAX_NAL_SIZE
from bitskip.decoder.hevc.output_model import OutputModel
from bitskip.decoder.hevc.picture_job import PictureJob
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.reconstruction.hevc.references import DecodedPicture, ReferenceStore, reference_lists

if TYPE_CHECKING:
    from collections.abc import Callable

    from bitskip.bitstream.fields import Header
    from bitskip.decoder.codec import Settings
    from bitskip.decoder.hevc.parameter_store import Parameters
    from bitskip.decoder.hevc.segment import Segment
    from bitskip.decoder.hevc.slice_decoder import SliceDecoder
    from bitskip.decoder.reporter import Reporter
    from bitskip.reconstruction.hevc.picture_buffer import PictureBuffer
    from bitskip.reconstruction.hevc.references import Format, Reference

MAX_SEGMENTS = 8192  # in a picture; the highest level allows 600


def _reference_key(header: Header, sps: Header) -> object:
    """What all slices of a picture say of its place and its references."""
    return header.slice_pic_order_cnt_lsb, short_term_set(header, sps), long_term_set(header, sps)


class CodedSequence:
    """What lasts from one start to the next: an IDR or BLA picture, or the first after an end."""

    def __init__(self, format: Format) -> None:
        self.format = format
        self.counter, self.store, self.output = OrderCounter(), ReferenceStore(), OutputModel()
        self.lacks_past = False  # it did not start at a random access point, and none has come yet
        self.leading_lack_past = False  # the same for the RASL pictures of the latest such point
        self.skips_leading = True  # NoRaslOutputFlag


class PictureAssembler:
    """Hands a job to `submit` for each picture, once all its segments are there."""

    def __init__(self, settings: Settings, reporter: Reporter, submit: Callable[[PictureJob], None]) -> None:
        self._settings, self._reporter, self._submit = settings, reporter, submit
        self.picture_count = settings.first_picture
        self.job: PictureJob | None = None  # of the picture whose segments are arriving
        self._run: CodedSequence | None = None
        self._has_ended = False
        self._latest: DecodedPicture | None = None  # what concealment copies from if there is no reference
        self._buffers: list[PictureBuffer] = []  # spare ones, like the decoders
        self._decoders: list[SliceDecoder] = []

    def likely_index(self, starts_picture: bool) -> int:
        """Of the picture that a segment belongs to, when its header cannot say."""
        return self.job.index if self.job and not starts_picture else self.picture_count

    def add(self, segment: Segment, parameters: Parameters) -> int:
        """Returns the index of the segment's picture."""
        header, job = segment.header, self.job
        if not (job and self._continues(job, segment, parameters)):
            self.end_picture()
            if header.dependent_slice_segment_flag:
                reason = "the slice that this segment continues is lost"
                raise StreamError(reason, frame=self.picture_count, macroblock=header.slice_segment_address)
            job = self._start_picture(segment, parameters)
        job.size += len(segment.unit.data)
        if len(job.segments) == MAX_SEGMENTS or job.size > MAX_NAL_SIZE:
            limits = f"{MAX_SEGMENTS} slice segments or {MAX_NAL_SIZE >> 20} MiB"
            raise UnsupportedError(f"a picture exceeds the limit of {limits}")
        if len(job.segments) == tree_count(parameters.sps):
            raise StreamError("the picture has more slice segments than coding tree units")
        segment.lists = reference_lists(header, job.references, job.output_count)
        pictures = (job.references[slot].picture for slots in segment.lists for slot in slots)
        job.picture.is_sound &= all(picture and picture.is_sound for picture in pictures)
        job.segments.append(segment)
        return job.index

    def end_picture(self) -> None:
        job, self.job = self.job, None
        if job:
            self._submit(job)

    def end_sequence(self) -> None:
        self.end_picture()
        self._has_ended = True

    def close(self) -> None:
        self.job = self._run = self._latest = None
        self._buffers, self._decoders = [], []

    def _continues(self, job: PictureJob, segment: Segment, parameters: Parameters) -> bool:
        """7.4.2.4.4. A picture whose first segment is lost shows by what it cannot share with this one."""
        header, first, sps = segment.header, job.segments[0], parameters.sps
        if header.first_slice_segment_in_pic_flag or parameters is not job.parameters:
            return False
        if units.unit_type(segment.unit.data) != units.unit_type(first.unit.data):
            return False
        goes_back = header.slice_segment_address <= job.segments[-1].header.slice_segment_address
        if goes_back and not parameters.pps.tiles_enabled_flag:
            return False
        return header.dependent_slice_segment_flag or _reference_key(header, sps) == _reference_key(
            first.header, sps
        )

    def _start_picture(self, segment: Segment, parameters: Parameters) -> PictureJob:
        header, kind, sps = segment.header, units.unit_type(segment.unit.data), parameters.sps
        before = self._run
        run = self._sequence_for(segment, parameters)
        count = run.counter.count(segment.unit.data, header, sps)
        references = run.store.apply(header, sps, count)
        reference_lists(header, references, count)  # a job is made only for a segment that can join it
        is_skipped = kind in units.RASL and run.skips_leading
        may_lack = is_skipped or run.lacks_past or (kind in units.RASL and run.leading_lack_past)
        if before and run.format != before.format:
            self._buffers, self._latest = [], None
        self._run, self._has_ended = run, False
        is_new = run is not before
        if not (may_lack or units.is_random_access(kind)):
            is_new &= not self._replace_missing(run, references, segment, parameters, is_new)
        job = self.job = self._new_job(run, segment, parameters, count, references)
        job.starts_counts, job.is_skipped = is_new, is_skipped
        job.is_output = bool(header.pic_output_flag) and not is_skipped
        job.picture.is_sound = not is_skipped
        if before and is_new and (header.no_output_of_prior_pics_flag or kind == units.CRA):
            job.discards = before.output.waiting.keys()
        run.output.add(
            job.index, count, job.is_output, {picture.index for picture in run.store.pictures}, sps
        )
        run.store.pictures.append(job.picture)
        return job

    def _sequence_for(self, segment: Segment, parameters: Parameters) -> CodedSequence:
        kind, run = units.unit_type(segment.unit.data), self._run
        is_point = units.is_random_access(kind)
        if run and not self._has_ended and run.format == parameters.format:
            if kind == units.CRA:
                run.skips_leading, run.leading_lack_past, run.lacks_past = False, run.lacks_past, False
            if kind == units.CRA or not is_point:
                return run
        run = CodedSequence(parameters.format)
        if not is_point:
            error = StreamError(
                "the sequence starts without a random access picture", element="nal_unit_type"
            )
            self._reporter.report_once(segment.unit.locate(error, self.picture_count))
            run.lacks_past = segment.header.slice_type == I_SLICE or not (self._settings.conceal or self._run)
        return run

    def _replace_missing(
        self,
        run: CodedSequence,
        references: list[Reference],
        segment: Segment,
        parameters: Parameters,
        is_new: bool,
    ) -> bool:
        """8.3.3.2: makes up the references that are lost. True if there were any."""
        missing = [slot for slot, reference in enumerate(references) if not reference.picture]
        if not missing:
            return False
        lost = "a reference picture is" if len(missing) == 1 else f"{len(missing)} reference pictures are"
        error = segment.unit.locate(StreamError(f"{lost} missing before this one"), self.picture_count)
        if not self._settings.conceal:
            raise error
        self._reporter.report(error)
        for slot in missing:
            count, last = references[slot].order_count, run.output.last_count
            job = self._new_job(run, segment, parameters, count, list(references))
            job.starts_counts, is_new = is_new, False
            # Several at once are likelier a damaged header than a loss.
            job.is_output = len(missing) == 1 and (last is None or count > last)
            job.picture.is_long_term = references[slot].is_long_term
            references[slot] = references[slot]._replace(picture=job.picture)
            run.store.pictures.append(job.picture)
            self._submit(job)
        return True

    def _new_job(
        self,
        run: CodedSequence,
        segment: Segment,
        parameters: Parameters,
        count: int,
        references: list[Reference],
    ) -> PictureJob:
        picture = DecodedPicture(self.picture_count, count, run.format, self._buffers)
        self.picture_count += 1
        settings = self._settings.for_picture(picture.index)
        job = PictureJob(
            parameters,
            picture,
            references,
            self._decoders,
            settings=settings,
            offset=segment.unit.offset,
            output_count=count,
        )
        if settings.conceal or settings.observer:
            known = [one.picture for one in references]
            sound = (one for one in (known if any(known) else [self._latest]) if one and one.is_sound)
            job.stand_in = min(sound, key=lambda one: abs(one.order_count - count), default=None)
            self._latest = picture
        return job
