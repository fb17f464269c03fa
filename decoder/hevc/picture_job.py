"""The work of one picture, from its slice segments to its frame. Jobs run in any thread."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.geometry import bit_depths, tree_log2, window
from bitskip.bitstream.hevc.headers.reference_sets import MAX_PICTURES
from bitskip.bitstream.trace import Trace
from bitskip.decoder.hevc.block_export import BlockExport
from bitskip.decoder.hevc.conceal import conceal
from bitskip.decoder.hevc.slice_decoder import SliceDecoder
from bitskip.decoder.job import IncompletePicture, Job
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Coding, Frame
from bitskip.picture.hevc.hashes import plane_hash

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.decoder.hevc.parameter_store import Parameters
    from bitskip.decoder.hevc.segment import Segment
    from bitskip.picture.blocks import BlockData
    from bitskip.reconstruction.hevc.references import DecodedPicture, Reference


@dataclass(eq=False, repr=False)
class PictureJob(Job):
    """One without segments makes up a picture that is lost."""

    parameters: Parameters
    picture: DecodedPicture
    references: list[Reference]  # by slot
    decoders: list[SliceDecoder]  # spare ones, which all jobs share
    is_skipped: bool = False  # a RASL picture that the standard leaves out
    stand_in: DecodedPicture | None = None  # what concealment copies from
    hash: Header | None = None
    size: int = 0  # of the segments, in bytes
    segments: list[Segment] = field(default_factory=list)
    violations: list[StreamError] = field(default_factory=list)  # that are no damage

    @property
    def index(self) -> int:
        return self.picture.index

    @property
    def luma_samples(self) -> int:
        return self.parameters.format[0] * self.parameters.format[1]

    @property
    def reorder_limits(self) -> tuple[int, int]:
        return self.parameters.sps.ordering[-1].max_num_reorder_pics, MAX_PICTURES

    def is_sound(self) -> bool:
        return self.picture.is_sound or self.is_skipped

    def _decode(self) -> None:
        try:
            if not self.picture.is_sound:
                return self._pass_over()
            holes, blocks = self._reconstruct()
        finally:
            self.picture.buffer.publish()
            self.references, self.stand_in = [], None  # their buffers need not wait for this job's turn
        if self.makes_frame:
            self.frame = self._make_frame(holes, blocks)

    def _pass_over(self) -> None:
        for segment in self.segments:
            segment.source.skip_rest("slice_segment_data")
            segment.source.finish()

    def _take_decoder(self) -> SliceDecoder:
        try:
            while (decoder := self.decoders.pop()).coded.sps is not self.parameters.sps:
                pass
        except IndexError:
            return SliceDecoder(self.parameters.sps, self.parameters.pps)
        return decoder

    def _reconstruct(self) -> tuple[list[int], BlockData | None]:
        sps, wanted, decoder = self.parameters.sps, self.settings.blocks, self._take_decoder()
        export = BlockExport(sps, wanted, self.references) if wanted else None
        decoder.start(self, export)
        self._decode_segments(decoder)
        if (holes := decoder.missing()) and self.makes_frame:
            decoder.filter_rest()
            if self.stand_in:
                self.stand_in.buffer.wait()
            earlier = self.stand_in.buffer.samples.arrays if self.stand_in else None
            conceal(self.picture.buffer.samples.arrays, holes, 1 << tree_log2(sps), bit_depths(sps), earlier)
        blocks = export.finish(decoder.coded.cells, holes) if export else None
        decoder.stop()
        self.decoders.append(decoder)
        return holes, blocks

    def _decode_segments(self, decoder: SliceDecoder) -> None:
        """Each may run up to where the next starts, so that no tree unit is decoded twice."""
        scan, is_broken = decoder.coded.scan, False  # the latter, if the last segment was not decoded whole
        orders = [decoder.coded.order_of(segment.header.slice_segment_address) for segment in self.segments]
        for segment, order, limit in zip(self.segments, orders, [*orders[1:], len(scan)], strict=False):
            if order > decoder.order and not is_broken:
                is_broken = True
                self._damage(segment, StreamError("a slice is missing", macroblock=int(scan[decoder.order])))
            if self.must_stop:
                return
            try:
                address = segment.header.slice_segment_address
                if order < decoder.order:
                    raise StreamError(
                        "the slice is out of order", macroblock=address, element="slice_segment_address"
                    )
                if segment.header.dependent_slice_segment_flag and is_broken:
                    raise StreamError("the slice that this segment continues is lost", macroblock=address)
                self._decode_segment(decoder, segment, limit)
                is_broken = False
            except StreamError as error:
                is_broken = True
                self._damage(segment, error.with_traceback(None))
        if self.segments and decoder.order < len(scan) and not is_broken:
            last, reason = self.segments[-1], "the picture is incomplete: a slice is missing"
            end = last.unit.byte_of(last.source.end)
            self._damage(last, IncompletePicture(reason, macroblock=int(scan[decoder.order]), byte=end))

    def _damage(self, segment: Segment, error: StreamError) -> None:
        self.errors.append(segment.unit.locate(error, self.index))

    def _decode_segment(self, decoder: SliceDecoder, segment: Segment, limit: int) -> None:
        source, observer, trace = segment.source, self.settings.observer, None
        if source.trace is not None and observer:
            trace = Trace(source.rbsp, source.position, observer.macroblocks)
            source.trace.append(trace)
        starts = decoder.decode(self, segment, limit, trace)
        if observer:
            self.violations += [
                segment.unit.locate(error, self.index) for error in segment.check_tail(starts)
            ]

    def _make_frame(self, holes: list[int], blocks: BlockData | None) -> Frame:
        sps, planes, matches = self.parameters.sps, self.picture.buffer.samples.arrays, None
        if self.settings.checksums and self.hash:
            matches = [plane_hash(plane, self.hash.hash_type) for plane in planes] == self.hash.picture_hash
        first = self.segments[0] if self.segments else None
        coding = Coding(
            index=self.index,
            kind="IPB"[max((len(segment.lists) for segment in self.segments), default=1)],
            is_idr=bool(first and units.unit_type(first.unit.data) in units.IDR),
            order_count=self.output_count,
            qp=26 + self.parameters.pps.init_qp_minus26 + first.header.slice_qp_delta if first else 0,
            slices=len(self.segments),
            offset=self.offset,
            size=self.size,
            checksum_matches=matches,
            concealed=tuple(holes),
        )
        lent = self.picture.buffer.samples.lent(*window(sps), self.picture)
        return self._frame_of(
            lent, bit_depths(sps), display=self.parameters.display, coding=coding, blocks=blocks
        )
