"""One picture: the stream's thread collects its slice segments, and any thread decodes them."""

from collections import deque
from dataclasses import dataclass
from itertools import pairwise
from threading import Event
from typing import Any

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.geometry import tree_count, tree_log2, window
from bitskip.bitstream.nal import MAX_NAL_SIZE, NalUnit
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.trace import Trace, element_at, trailing_elements
from bitskip.decoder.codec import Settings
from bitskip.decoder.hevc.block_data import block_data
from bitskip.decoder.hevc.conceal import Planes, conceal
from bitskip.decoder.hevc.order import Placement
from bitskip.decoder.hevc.parameter_store import Parameters
from bitskip.decoder.hevc.slice_decoder import SliceDecoder
from bitskip.decoder.job import IncompletePicture, Job
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.frame import Coding, Frame
from bitskip.picture.hevc.hashes import plane_hash

MAX_PICTURE_BYTES = MAX_NAL_SIZE
MAX_SEGMENTS = 8192  # in a picture; the highest level allows 600


@dataclass(frozen=True)
class Segment:
    unit: NalUnit
    header: Header
    source: BitSource  # at the slice data


class PictureJob(Job):
    def __init__(
        self, first: Segment, parameters: Parameters, placement: Placement, settings: Settings, index: int
    ) -> None:
        super().__init__(
            settings=settings,
            offset=first.unit.offset,
            output_count=placement.order_count,
            starts_counts=placement.starts_sequence,
            is_output=placement.is_shown,
        )
        self.parameters, self._index = parameters, index
        self.previous: PictureJob | None = None  # what concealment copies from
        self._is_done = Event()
        self.hash: Header | None = None
        self.violations: list[StreamError] = []
        self.headers: list[Header] = []
        self.planes: Planes = ()  # before cropping
        self._first = self._last = first
        self.size = 0
        self._queue: deque[Segment] = deque()
        self._decoder: Any = None  # made by the thread that decodes, so that waiting jobs hold no picture
        self._start = -1  # the order of the last segment's first tree unit
        self._is_broken = False  # the last segment was not decoded whole
        self._matches: bool | None = None

    @property
    def index(self) -> int:
        return self._index

    @property
    def luma_samples(self) -> int:
        return self.parameters.sps.pic_width_in_luma_samples * self.parameters.sps.pic_height_in_luma_samples

    @property
    def reorder_limits(self) -> tuple[int, int]:
        return self.parameters.sps.ordering[-1].max_num_reorder_pics, 16

    def _decode(self) -> None:
        try:
            self._decode_picture()
            previous, self.previous = self.previous, None
            if previous:
                previous._is_done.wait()
            if self.makes_frame:
                self.frame = self._make_frame(previous.planes if previous else None)
        finally:
            self._is_done.set()

    def accepts(self, segment: Segment, parameters: Parameters) -> bool:
        """7.4.2.4.4. A picture whose first segment is lost shows by what it cannot share with this one."""
        header, last = segment.header, self._last.header
        if header.first_slice_segment_in_pic_flag or parameters is not self.parameters:
            return False
        if units.unit_type(segment.unit.data) != units.unit_type(self._first.unit.data):
            return False
        if (
            not parameters.pps.tiles_enabled_flag
            and header.slice_segment_address <= last.slice_segment_address
        ):
            return False
        count = self._first.header.slice_pic_order_cnt_lsb
        return header.dependent_slice_segment_flag or header.slice_pic_order_cnt_lsb == count

    def add(self, segment: Segment) -> None:
        if self.size + len(segment.unit.data) > MAX_PICTURE_BYTES:
            raise UnsupportedError(f"a picture exceeds the limit of {MAX_PICTURE_BYTES >> 20} MiB")
        if len(self.headers) == MAX_SEGMENTS:
            raise UnsupportedError(f"a picture exceeds the limit of {MAX_SEGMENTS} slice segments")
        if len(self.headers) == tree_count(self.parameters.sps):
            raise StreamError("the picture has more slice segments than coding tree units")
        self.headers.append(segment.header)
        self.size += len(segment.unit.data)
        self._last = segment
        self._queue.append(segment)

    def decode_queue(self) -> None:
        if self._decoder is None:
            parameters = self.parameters
            self._decoder = SliceDecoder(
                parameters.sps, parameters.pps, parameters.factors, self.settings.blocks
            )
        while self._queue and not self.must_stop:
            segment = self._queue.popleft()
            try:
                self._decode_segment(segment)
            except StreamError as error:
                self._is_broken = True
                self.errors.append(segment.unit.locate(error, self.index))

    def _decode_segment(self, segment: Segment) -> None:
        decoder, header, source = self._decoder, segment.header, segment.source
        address = header.slice_segment_address
        order = decoder.picture.order_of(address)
        if order <= self._start:
            raise StreamError(
                "the slice is out of order", macroblock=address, element="slice_segment_address"
            )
        if order != decoder.order and not self._is_broken:
            self._is_broken = True
            gap = StreamError(
                "a slice is missing", macroblock=int(decoder.picture.scan[min(order, decoder.order)])
            )
            if order < decoder.order:
                gap.reason = "two slices overlap"
            self.errors.append(segment.unit.locate(gap, self.index))
            if self.must_stop:
                return
        if header.dependent_slice_segment_flag and (self._is_broken or self._start < 0):
            raise StreamError("the slice that this segment continues is lost", macroblock=address)
        self._start, self._is_broken = order, False
        data_start, trace = source.position, None
        if source.trace is not None and (observer := self.settings.observer):
            trace = Trace(source.rbsp, data_start, observer.macroblocks)
            source.trace.append(trace)
        decoder.decode(header, source, trace)
        self._check_tail(segment, data_start)

    def _check_tail(self, segment: Segment, data_start: int) -> None:
        """What follows the last tree unit, and the entry points, which decoding has no need of."""
        unit, source, found = segment.unit, segment.source, []
        if source.position <= source.end:
            found.append(StreamError("stray data follows the last element", bit=source.position))
            if source.trace is not None:
                source.trace.append(element_at(source.rbsp, "stray_data", source.position, source.end, None))
            source.position = source.end
        if source.trace is not None:
            source.trace += trailing_elements(source.rbsp, source.position)
        if self.settings.observer:
            starts = 8 * self._decoder.substream_starts[: self._decoder.substreams]
            sizes = [
                end - start - 1 for start, end in pairwise(map(unit.byte_of, [data_start, *starts.tolist()]))
            ]
            if sizes != list(segment.header.entry_point_offset_minus1 or ()):
                found.append(StreamError("the entry points are wrong", element="entry_point_offset_minus1"))
        self.violations += [unit.locate(error, self.index) for error in found]

    def _decode_picture(self) -> None:
        """Decodes all that is left, and filters the picture."""
        self.decode_queue()
        decoder = self._decoder
        if decoder.order < len(decoder.picture.scan) and not self._is_broken:
            address, end = (
                int(decoder.picture.scan[decoder.order]),
                self._last.unit.byte_of(self._last.source.end),
            )
            reason = "the picture is incomplete: a slice is missing"
            self.errors.append(IncompletePicture(reason, frame=self.index, macroblock=address, byte=end))
        if "unfiltered" in self.settings.blocks:
            decoder.arrays["unfiltered"] = tuple(plane.astype("int16") for plane in decoder.samples.arrays)
        self.planes = decoder.finish()
        if self.settings.checksums and self.hash:
            self._matches = [
                plane_hash(plane, self.hash.hash_type) for plane in self.planes
            ] == self.hash.picture_hash

    def _make_frame(self, previous: Planes | None) -> Frame:
        """Holes are filled from `previous`, the planes of the picture before."""
        sps, pps, first, decoder = self.parameters.sps, self.parameters.pps, self._first, self._decoder
        missing = decoder.missing() if self.errors else []
        conceal(self.planes, missing, 1 << tree_log2(sps), previous)
        coding = Coding(
            index=self.index,
            kind="I",
            is_idr=units.unit_type(first.unit.data) in units.IDR,
            order_count=self.output_count,
            qp=26 + pps.init_qp_minus26 + first.header.slice_qp_delta,
            slices=len(self.headers),
            offset=first.unit.offset,
            size=self.size,
            checksum_matches=self._matches,
            concealed=tuple(missing),
        )
        wanted = self.settings.blocks
        blocks = block_data(sps, decoder.picture.cells, decoder.arrays, wanted, missing) if wanted else None
        left, top, right, bottom = window(sps)
        y, u, v = (
            plane[top // scale : bottom // scale, left // scale : right // scale].copy()
            for plane, scale in zip(self.planes, (1, 2, 2), strict=True)
        )
        return Frame(y, u, v, display=self.parameters.display, coding=coding, blocks=blocks)
