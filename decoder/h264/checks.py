"""Annex A and other rules that decoding does not depend on. Breaches go to the observer."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.levels import Demand, Level
from bitskip.bitstream.h264.headers.parameter_sets import BASELINE, EXTENDED, HIGH, HIGH_10, MAIN
from bitskip.decoder.h264.survey import Survey, survey
from bitskip.decoder.reporter import Reporter
from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.bitstream.fields import Header
    from bitskip.decoder.codec import Observer
    from bitskip.decoder.h264.coded_slice import CodedSlice
    from bitskip.decoder.h264.picture_job import PictureJob
    from bitskip.decoder.h264.sequence import Sequence

SLICE_GROUPS, ANY_ORDER, REDUNDANT = "slice groups", "arbitrary slice order", "redundant slices"
DEEP_PCM = "I_PCM above 8 bits"  # FFmpeg deblocks it at a wrong QP
CABAC_TAIL = 16  # bits; encoders end the arithmetic code in slightly different ways

# A.2: the tools that each profile lacks.
_RESILIENCE = {SLICE_GROUPS, ANY_ORDER, REDUNDANT}
_HIGH_TOOLS = {"8x8 transform", "scaling lists", "separate Cr offset", "more than 8 bits", "monochrome"}
_LACKS = {
    BASELINE: ("Baseline", _HIGH_TOOLS | {"B slices", "CABAC", "weighted prediction", "interlace"}),
    MAIN: ("Main", _HIGH_TOOLS | _RESILIENCE),
    EXTENDED: ("Extended", _HIGH_TOOLS | {"CABAC"}),
    HIGH: ("High", _RESILIENCE | {"more than 8 bits"}),
    HIGH_10: ("High 10", _RESILIENCE),
}


def _tools(coded: CodedSlice, previous: CodedSlice | None) -> set[str]:
    sps, pps = coded.sets.sequence.sps, coded.sets.pps
    goes_back = previous and previous.header.first_mb_in_slice > coded.header.first_mb_in_slice
    uses = {
        SLICE_GROUPS: pps.num_slice_groups_minus1,
        ANY_ORDER: goes_back,
        REDUNDANT: coded.header.redundant_pic_cnt,
        "8x8 transform": pps.transform_8x8_mode_flag,
        "scaling lists": pps.pic_scaling_matrix_present_flag,
        "separate Cr offset": pps.second_chroma_qp_index_offset != pps.chroma_qp_index_offset,
        "more than 8 bits": sps.bit_depth_luma_minus8,
        "monochrome": not sps.chroma_format_idc,
        "B slices": len(coded.lists) == 2,
        "CABAC": pps.entropy_coding_mode_flag,
        "weighted prediction": pps.weighted_pred_flag or pps.weighted_bipred_idc,
        "interlace": not sps.frame_mbs_only_flag,
    }
    return {tool for tool, is_used in uses.items() if is_used}


def _profiles(sps: Header) -> list[int]:
    """Those whose constraints the stream says it obeys."""
    flags = {
        BASELINE: sps.constraint_set0_flag,
        MAIN: sps.constraint_set1_flag,
        EXTENDED: sps.constraint_set2_flag,
    }
    return [profile for profile in _LACKS if profile == sps.profile_idc or flags.get(profile)]


def _sequence_breaches(sequence: Sequence) -> Iterator[str]:
    sps = sequence.sps
    buffered = sps.vui.max_dec_frame_buffering if sps.vui else None
    if buffered is not None and buffered < max(sps.max_num_ref_frames, sps.vui.max_num_reorder_frames):
        yield "max_dec_frame_buffering is less than the frames held for reference or reordering"
    if sequence.level is None:
        yield f"level_idc {sps.level_idc} names no level"
        return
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
        tools = _tools(coded, previous)
        for feature in sorted(tools & _RESILIENCE):
            if self._is_new(feature):
                self._observer.feature(feature)
        for profile in _profiles(coded.sets.sequence.sps):
            name, lacks = _LACKS[profile]
            for tool in sorted(tools & lacks):
                reason = f"the {name} profile does not allow {tool}"
                self.report_once(StreamError(reason, frame=frame, byte=coded.unit.offset))
