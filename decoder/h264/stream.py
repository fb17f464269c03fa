"""Decodes the NAL units of an H.264 or ABS stream."""

from __future__ import annotations

import re

from bitskip.bitstream.fault import out_of_range
from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.parameter_sets import EXTENDED
from bitskip.bitstream.h264.headers.sei import parse_sei
from bitskip.bitstream.h264.headers.slice_header import (
    B_SLICE,
    LATER_PARTITION,
    SliceHeaderParser,
    is_inter,
    is_switching,
)
from bitskip.bitstream.nal import READ_PADDING, NalUnit, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.decoder.codec import Settings, UnitReport
from bitskip.decoder.codec_decoder import CodecDecoder
from bitskip.decoder.h264.assembler import PictureAssembler
from bitskip.decoder.h264.checks import Checker
from bitskip.decoder.h264.coded_slice import CodedSlice, Payload
from bitskip.decoder.h264.parameter_store import ParameterStore
from bitskip.picture.errors import StreamError, UnsupportedError

_NO_START = "no picture can be decoded: there is no IDR picture, I picture or recovery point"
_X264_BUILD = re.compile(r"x264 - core (\d{1,4}) ")


class H264Decoder(CodecDecoder):
    _assembler: PictureAssembler

    def __init__(self, settings: Settings) -> None:
        self._checker = Checker(settings.observer)
        super().__init__(settings, self._checker)
        self._sets = ParameterStore(settings.tool)
        self._headers = SliceHeaderParser(self._sets.headers)
        self._assembler = PictureAssembler(settings, self._checker, self.submit)
        self._is_old_x264 = False
        self._partition_a: CodedSlice | None = None  # the latest slice, if it is one

    def _describe(self, unit: NalUnit) -> UnitReport:
        kind = units.unit_type(unit.data)
        return UnitReport(unit.offset, len(unit.data), kind, units.UNIT_NAMES.get(kind, "unknown"))

    def _precedes_sequence(self, kind: int) -> bool:
        return self._sets.is_empty and kind not in (units.SPS, units.ABS_SPS)

    def _read(self, unit: NalUnit, report: UnitReport) -> None:
        kind = report.type
        if kind in (units.SLICE, units.IDR_SLICE) or (kind in units.ABS_SLICES and self._sets.has_abs):
            self._read_slice(unit, report)
            return
        if kind in units.PARTITIONS and self._sets.has_profile(EXTENDED):
            (self._read_slice if kind == units.PARTITION_A else self._read_partition)(unit, report)
            return
        if kind in units.PARTITIONS and self._has_started:
            raise StreamError("only the Extended profile has data partitioning", element="nal_unit_type")
        if kind == units.DELIMITER:
            self._assembler.end_access_unit()
        elif kind in (units.END_OF_SEQUENCE, units.END_OF_STREAM):
            self._assembler.end_picture()
        is_traced = self._observer and self._observer.traces(None)
        source = BitSource(unescape(unit.data), 0, report.trace if is_traced else None)
        if kind in (units.SPS, units.PPS) or units.is_abs_sps(unit.data):
            units.NAL_HEADER.parse(source)
            report.header = self._sets.read_pps(source) if kind == units.PPS else self._sets.read_sps(source)
        else:
            report.header = self._read_optional(source, kind)
        source.finish()
        for violation in source.violations:
            self._checker.report_once(unit.locate(violation))

    def _read_optional(self, source: BitSource, kind: int) -> Header | None:
        """A unit that pictures do not depend on, so that nothing in it stops decoding."""
        source.end = max(source.end, 8)  # some have no stop bit
        try:
            units.NAL_HEADER.parse(source)
        except StreamError as error:
            source.violations.append(error)
        if kind != units.SEI or source.violations:
            source.skip_rest("payload")
            return None
        messages = parse_sei(source, self._sets.latest_sps and self._sets.latest_sps.vui)
        for message in messages:
            if "checksum" in message:
                self._assembler.checksum = message.checksum
            elif "recovery_frame_cnt" in message:
                self._assembler.recovery = message
            elif "pic_struct" in message:
                self._assembler.pic_struct = message.pic_struct
            elif build := _X264_BUILD.match(message.get("text", "")):
                self._is_old_x264 = int(build[1]) < 151
        return Header(messages=messages)

    def _read_slice(self, unit: NalUnit, report: UnitReport) -> None:
        source = BitSource(unescape(unit.data), 0, [] if self._observer else None)
        starts_picture = source.rbsp[1:2] >= b"\x80"  # first_mb_in_slice is 0
        report.frame = self._assembler.likely_index(starts_picture)
        self._partition_a = None
        try:
            header = report.header = self._headers.parse(source)
            coded = self._coded_slice(unit, source, header)
            self._partition_a = coded if coded.partitions else None
            if coded.header.redundant_pic_cnt:
                self._checker.note_redundant(coded)
                report.frame = self._assembler.likely_index(starts_picture=False)
                source.skip_rest("slice_data")
                source.finish()
            else:
                report.frame = self._assembler.add(coded)
                self._obstacle = StreamError(_NO_START) if report.frame is None else None
        finally:
            self._passed_over += starts_picture and not self._has_started
            if self._observer and report.frame is not None and self._observer.traces(report.frame):
                report.trace = source.trace or []
        coded.report = report if report.trace else None

    def _coded_slice(self, unit: NalUnit, source: BitSource, header: Header) -> CodedSlice:
        sets = self._sets.activate(header.pic_parameter_set_id)
        if sets.sequence.sps.is_abs != (header.nal_unit_type in units.ABS_SLICES):
            raise StreamError("ABS and standard NAL unit types are mixed", element="nal_unit_type")
        rbsp, rest = source.rbsp + READ_PADDING, self._headers.rest
        coded = CodedSlice(unit, rbsp, source.position, source.end, header, rest, sets, self._is_old_x264)
        count = sets.sequence.macroblock_count >> coded.has_paired_rows
        if header.first_mb_in_slice >= count:
            raise StreamError(
                out_of_range(header.first_mb_in_slice, 0, count - 1), element="first_mb_in_slice", bit=8
            )
        if header.nal_unit_type == units.PARTITION_A:
            coded.partitions = [None, None]
        if coded.is_mbaff or coded.partitions or is_switching(header):
            _check_combination(coded)
        return coded

    def _read_partition(self, unit: NalUnit, report: UnitReport) -> None:
        """B or C."""
        coded, job = self._partition_a, self._assembler.job
        if coded is None:
            if self._has_started:
                raise StreamError("data partition A is missing", element="nal_unit_type")
            return
        report.frame = job.index if job else None
        is_traced = self._observer and job and self._observer.traces(job.index)
        source = BitSource(unescape(unit.data), 0, report.trace if is_traced else None)
        units.NAL_HEADER.parse(source)
        report.header = LATER_PARTITION.parse(source, pps=coded.sets.pps)
        if report.header["slice_id"] != coded.header.slice_id:
            raise StreamError("data partition A is missing", element="slice_id", bit=8)
        payload = Payload(unit, source.rbsp + READ_PADDING, source.position, source.end)
        payload.report = report if is_traced else None
        self._assembler.add_partition(coded, report.type - units.PARTITION_B, payload)


def _check_combination(coded: CodedSlice) -> None:
    """What no profile allows, and so has no meaning."""
    header, sequence, pps = coded.header, coded.sets.sequence, coded.sets.pps
    for which in range(is_inter(header) + (header.slice_type % 5 == B_SLICE)):
        name = f"num_ref_idx_l{which}_active_minus1"
        if coded.is_mbaff and header[name] > 15:
            raise StreamError(out_of_range(header[name], 0, 15), element=name)
    if coded.partitions or is_switching(header):
        sps = sequence.sps
        is_plain = sequence.format[2:] == (8, 1, 8) and not (
            sps.is_abs or sps.qpprime_y_zero_transform_bypass_flag
        )
        if not is_plain or pps.entropy_coding_mode_flag or pps.transform_8x8_mode_flag:
            tool = "data partitioning" if coded.partitions else "an SP or SI slice"
            raise UnsupportedError(f"{tool} is supported only with the tools of the Extended profile")
