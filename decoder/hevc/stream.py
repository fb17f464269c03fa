"""Decodes the NAL units of an HEVC stream."""

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers import sei, slice_header
from bitskip.bitstream.nal import NalUnit, unescape
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.sei import parse_messages
from bitskip.decoder.codec import Settings, UnitReport
from bitskip.decoder.codec_decoder import CodecDecoder
from bitskip.decoder.hevc.assembler import PictureAssembler
from bitskip.decoder.hevc.checks import Checker
from bitskip.decoder.hevc.parameter_store import ID_NAMES, ParameterStore
from bitskip.decoder.hevc.segment import Segment
from bitskip.picture.errors import StreamError


class HevcDecoder(CodecDecoder):
    _assembler: PictureAssembler

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, Checker(settings.observer))
        self._store = ParameterStore()
        self._assembler = PictureAssembler(settings, self._reporter, self.submit)

    def _describe(self, unit: NalUnit) -> UnitReport:
        kind = units.unit_type(unit.data)
        return UnitReport(unit.offset, len(unit.data), kind, units.UNIT_NAMES.get(kind, "unknown"))

    def _precedes_sequence(self, kind: int) -> bool:
        return self._store.is_empty and kind not in ID_NAMES

    def _read(self, unit: NalUnit, report: UnitReport) -> None:
        kind, observer = report.type, self._observer
        if kind not in units.UNIT_NAMES or units.layer_of(unit.data):
            kind = -1  # reserved, or of a layer above the base: to be ignored
        source = BitSource(unescape(unit.data))
        if kind in units.SLICES:
            report.frame = self._assembler.likely_index(starts_picture=bool(source.peek(17) & 1))
        if observer and observer.traces(report.frame):
            source.trace = report.trace
        try:
            if kind in units.SLICES:
                self._read_slice(unit, source, report)
            else:
                report.header = self._read_other(kind, source)
        finally:
            for error in source.violations:
                self._reporter.report(unit.locate(error, report.frame))

    def _read_other(self, kind: int, source: BitSource) -> Header | None:
        if kind in ID_NAMES:
            units.NAL_HEADER.parse(source)
            return self._store.add(kind, source)
        if kind == units.DELIMITER:
            self._assembler.end_picture()
        elif kind in (units.END_OF_SEQUENCE, units.END_OF_STREAM):
            self._assembler.end_sequence()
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
                if self._assembler.job and message.get("picture_hash"):
                    self._assembler.job.hash = message
        source.skip_rest("unread_data")
        source.finish()
        return values

    def _read_slice(self, unit: NalUnit, source: BitSource, report: UnitReport) -> None:
        units.NAL_HEADER.parse(source)
        report.header = start = slice_header.START.parse(source, kind=report.type)
        if start.first_slice_segment_in_pic_flag:
            self._assembler.end_picture()
        parameters = self._store.activate(start.slice_pic_parameter_set_id)
        if not (start.first_slice_segment_in_pic_flag or self._has_started or self._settings.conceal):
            raise StreamError("the stream starts within a picture", element="first_slice_segment_in_pic_flag")
        report.header = header = slice_header.parse_rest(
            source, start, report.type, parameters.sps, parameters.pps
        )
        report.frame = self._assembler.add(Segment(unit, header, source), parameters)
        self._obstacle = None
