"""Decodes the NAL units of an H.264 or ABS stream."""

from __future__ import annotations

from bitskip.bitstream.fault import out_of_range
from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.parameter_sets import EXTENDED
from bitskip.bitstream.h264.headers.sei import parse_sei
from bitskip.bitstream.h264.headers.slice_header import SliceHeaderParser
from bitskip.bitstream.nal import READ_PADDING, NalUnit, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.decoder.codec import Settings, UnitReport
from bitskip.decoder.codec_decoder import CodecDecoder
from bitskip.decoder.h264.assembler import PictureAssembler
from bitskip.decoder.h264.checks import Checker
from bitskip.decoder.h264.coded_slice import CodedSlice
from bitskip.decoder.h264.sequence import ParameterSets
from bitskip.picture.errors import StreamError, UnsupportedError

_NO_START = "no picture can be decoded: there is no IDR picture, I picture or recovery point"
_ENDS_PICTURE = (units.DELIMITER, units.END_OF_SEQUENCE, units.END_OF_STREAM)


class H264Decoder(CodecDecoder):
    _assembler: PictureAssembler

    def __init__(self, settings: Settings) -> None:
        self._checker = Checker(settings.observer)
        super().__init__(settings, self._checker)
        self._sets = ParameterSets()
        self._headers = SliceHeaderParser(self._sets.headers)
        self._assembler = PictureAssembler(settings, self._checker, self.submit)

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
        if kind in units.PARTITIONS:
            if self._sets.has_profile(EXTENDED):
                raise UnsupportedError("data partitioning is not supported")
            if self._has_started:
                raise StreamError("only the Extended profile has data partitioning", element="nal_unit_type")
        if kind in _ENDS_PICTURE:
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
        messages = parse_sei(source)
        for message in messages:
            if "checksum" in message:
                self._assembler.checksum = message.checksum
            elif "recovery_frame_cnt" in message:
                self._assembler.recovery = message
        return Header(messages=messages)

    def _read_slice(self, unit: NalUnit, report: UnitReport) -> None:
        source = BitSource(unescape(unit.data), 0, [] if self._observer else None)
        starts_picture = source.rbsp[1:2] >= b"\x80"  # first_mb_in_slice is 0
        report.frame = self._assembler.likely_index(starts_picture)
        try:
            header = report.header = self._headers.parse(source)
            coded = self._coded_slice(unit, source, header)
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
        if header.first_mb_in_slice >= sets.sequence.macroblock_count:
            reason = out_of_range(header.first_mb_in_slice, 0, sets.sequence.macroblock_count - 1)
            raise StreamError(reason, element="first_mb_in_slice", bit=8)
        rbsp = source.rbsp + READ_PADDING
        return CodedSlice(unit, rbsp, source.position, source.end, header, self._headers.rest, sets)
