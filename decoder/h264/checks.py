"""Annex A and other rules that decoding does not depend on. Breaches go to the observer."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from bitskip.bitstream.h264.abs.prefix import why_not_convertible
from bitskip.bitstream.h264.headers.levels import Demand, Level
from bitskip.bitstream.h264.headers.parameter_sets import BASELINE, EXTENDED, MAIN
from bitskip.decoder.h264.profiles import BEYOND_FFMPEG, profile_breaches, tools_of
from bitskip.decoder.h264.survey import Survey, survey
from bitskip.decoder.reporter import Reporter
from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.decoder.codec import Observer
    from bitskip.decoder.h264.coded_slice import CodedSlice
    from bitskip.decoder.h264.picture_job import PictureJob
    from bitskip.decoder.h264.sequence import Sequence

DEEP_PCM = "I_PCM above 8 bits"  # FFmpeg deblocks it at a wrong QP
CABAC_TAIL = 16  # bits; encoders end the arithmetic code in slightly different ways


def _sequence_breaches(sequence: Sequence) -> Iterator[str]:
    sps = sequence.sps
    buffered = sps.vui.max_dec_frame_buffering if sps.vui else None
    if buffered is not None and buffered < max(sps.max_num_ref_frames, sps.vui.max_num_reorder_frames):
        yield "max_dec_frame_buffering is less than the frames held for reference or reordering"
    if not (sps.frame_mbs_only_flag or sps.direct_8x8_inference_flag):
        yield "interlace needs direct_8x8_inference_flag"
    if sequence.level is None:
        yield f"level_idc {sps.level_idc} names no level"
        return
    if not sps.frame_mbs_only_flag and not 21 <= sequence.level.idc <= 41:  # Tables
        yield f"level {sequence.level.name} does not allow interlace"
    frames = max(sps.max_num_ref_frames, buffered or 0)
    size = sequence.width_in_mbs, sequence.height_in_mbs
    yield from sequence.level.breaches(Demand(*size, sps.profile_idc, dpb_frames=frames))


def _macroblock_breaches(job: PictureJob, found: Survey, level: Level) -> Iterator[tuple[str, int | None]]:
    is_high = job.sequence.sps.profile_idc not in (BASELINE, MAIN, EXTENDED)
    if any(decoder.longest_level_prefix for decoder in job.decoders) and not is_high:
        yield "a level_prefix above 15 needs a High profile", None
    for name, reach, limit in (
        ("horizontal", found.horizontal, level.horizontal_range),
        ("vertical", found.vertical, level.vertical_range),
    ):
        if reach.value >= 4 * limit:
            yield f"level {level.name} allows {name} vectors of up to {limit} samples", reach.address


def _macroblock_excesses(job: PictureJob, found: Survey, level: Level) -> Iterator[tuple[str, int]]:
    format = job.sequence.format
    chroma_bits = job.sequence.chroma_samples * format.chroma_depth if format.chroma_format_idc else 0
    allowed_bits = 128 + 256 * format.depth + chroma_bits
    for decoder in job.decoders:
        if decoder.largest_macroblock > allowed_bits:
            yield f"a macroblock takes more than {allowed_bits} bits", decoder.largest_address
    if 0 < (limit := level.vectors_per_two_macroblocks) < found.vectors_in_two.value:
        yield f"level {level.name} allows {limit} vectors in two macroblocks", found.vectors_in_two.address


class Checker(Reporter):
    def __init__(self, observer: Observer | None) -> None:
        super().__init__(observer)
        self._idr_pic_id: int | None = None  # of the previous picture, if it was IDR

    def note_redundant(self, coded: CodedSlice) -> None:
        self._check_tools(coded, None, None)

    def check_slice(self, coded: CodedSlice, job: PictureJob) -> None:
        """Before it joins the job."""
        if not self._observer:
            return
        self._check_tools(coded, job.slices[-1] if job.slices else None, job.picture.index)
        if job.slices:
            return
        header = coded.header
        reasons = list(_sequence_breaches(job.sequence)) if job.starts_counts else []
        if header.is_idr and header.idr_pic_id == self._idr_pic_id:
            reasons.append("two IDR pictures in a row have the same idr_pic_id")
        if header.is_idr and (header.frame_num or not header.nal_ref_idc):
            reasons.append("an IDR picture must have frame_num 0 and be a reference")
        self._idr_pic_id = header.idr_pic_id if header.is_idr else None
        for reason in reasons:
            self.report_once(StreamError(reason, frame=job.picture.index, byte=job.offset))

    def check_picture(self, job: PictureJob) -> None:
        for coded in job.slices:
            if coded.unread_bits > CABAC_TAIL:
                error = StreamError(
                    "stray data follows the last macroblock", bit=coded.end - coded.unread_bits
                )
                self.report_once(coded.unit.locate(error, job.picture.index))
        if self._observer and job.sequence.level:
            self._check_records(job, job.sequence.level, self._observer)

    def _check_records(self, job: PictureJob, level: Level, observer: Observer) -> None:
        found = survey(job.picture)
        fault = partial(StreamError, frame=job.picture.index, byte=job.offset)
        for reason, address in _macroblock_breaches(job, found, level):
            self.report_once(fault(reason, macroblock=address))
        for reason, address in _macroblock_excesses(job, found, level):
            if self._is_new(reason):
                observer.excess(fault(reason, macroblock=address))
        if found.has_pcm and job.sequence.depth > 8 and self._is_new(DEEP_PCM):
            observer.feature(DEEP_PCM)

    def _check_tools(self, coded: CodedSlice, previous: CodedSlice | None, frame: int | None) -> None:
        if not self._observer:
            return
        tools = tools_of(coded, previous)
        features = sorted(tools & BEYOND_FFMPEG)
        if why_not_convertible(coded.sets.sequence.sps):
            features.append("a tool that changes the pictures")
        for feature in features:
            if self._is_new(feature):
                self._observer.feature(feature)
        for reason in profile_breaches(coded.sets.sequence.sps, tools):
            self.report_once(StreamError(reason, frame=frame, byte=coded.unit.offset))
