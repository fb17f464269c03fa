"""The work of one picture, from its slices to its frame. Jobs run in any thread."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.sei import picture_checksum
from bitskip.bitstream.nal import READ_PADDING
from bitskip.bitstream.trace import Trace, trailing_elements
from bitskip.decoder.h264.block_export import BlockExport
from bitskip.decoder.h264.concealment import conceal, forget_holes
from bitskip.decoder.h264.slice_decoder import SliceDecoder
from bitskip.decoder.h264.survey import survey
from bitskip.decoder.job import IncompletePicture, Job
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Coding, Frame

if TYPE_CHECKING:
    from bitskip.decoder.h264.coded_slice import CodedSlice
    from bitskip.decoder.h264.sequence import Sequence
    from bitskip.reconstruction.h264.pictures import DecodedPicture


@dataclass(eq=False)
class PictureJob(Job):
    sequence: Sequence
    picture: DecodedPicture
    order_count: int  # while it is decoded; output_count is 0 instead if the picture resets the counts
    is_shown: bool | None = True  # None: if it turns out to be sound
    is_tolerant: bool = False  # of references from before the start of the stream
    checksum: str | None = None
    stand_in: DecodedPicture | None = None  # what concealment copies from
    slices: list[CodedSlice] = field(default_factory=list)
    decoder: SliceDecoder | None = None

    @property
    def index(self) -> int:
        return self.picture.index

    @property
    def luma_samples(self) -> int:
        return 256 * self.sequence.macroblock_count

    @property
    def reorder_limits(self) -> tuple[int, int]:
        return self.sequence.reorder_depth, self.sequence.max_held_frames

    def is_sound(self) -> bool:
        self.picture.is_sound = self._predicts_soundly() if self.is_shown is None else self.is_shown
        return self.picture.is_sound

    def _predicts_soundly(self) -> bool:
        used = survey(self.picture).used_pictures
        pictures = (frame.picture for coded in self.slices for frames in coded.lists for frame in frames)
        return all(picture.is_sound for picture in pictures if picture and picture.index in used)

    def _decode(self) -> None:
        holes: list[int] = []
        try:
            export = BlockExport(self.settings.blocks, self.picture) if self.settings.blocks else None
            self.decoder = SliceDecoder(self.picture, self.order_count, self.is_tolerant, export)
            for coded in self.slices:
                self._decode_slice(self.decoder, coded)
                if self.must_stop:
                    break
            if self.makes_frame and not self.decoder.is_whole:
                holes = self._fill_holes(self.decoder)
        finally:
            if not (self.decoder and self.decoder.is_whole):
                forget_holes(self.picture)
                self.picture.buffer.publish()
        if self.makes_frame:
            self.frame = self._make_frame(holes, export)

    def _decode_slice(self, decoder: SliceDecoder, coded: CodedSlice) -> None:
        trace = None
        if coded.report and (observer := self.settings.observer):
            trace = Trace(coded.rbsp[: -len(READ_PADDING)], coded.start, observer.macroblocks)
            coded.report.trace.append(trace)
        try:
            decoder.decode(coded, trace)
        except StreamError as error:
            self.errors.append(coded.unit.locate(error.with_traceback(None), self.picture.index))
            return
        coded.unread_bits = decoder.unread_bits
        if trace and coded.report:
            coded.report.trace += trailing_elements(trace.rbsp, trace.end)

    def _fill_holes(self, decoder: SliceDecoder) -> list[int]:
        decoder.filter_rest()
        stand_in = next((frames[0].picture for coded in self.slices for frames in coded.lists[:1]), None)
        holes = conceal(self.picture, stand_in or self.stand_in)
        if self.slices and not self.errors:
            reason = (
                f"no slice holds {len(holes)} of the picture's {self.sequence.macroblock_count} macroblocks"
            )
            self.errors.append(
                IncompletePicture(reason, frame=self.picture.index, macroblock=holes[0], byte=self.offset)
            )
        return holes

    def _make_frame(self, holes: list[int], export: BlockExport | None) -> Frame:
        y, u, v = self.picture.buffer.crop(*self.sequence.crop)
        is_checked = self.settings.checksums and self.checksum
        first = self.slices[0] if self.slices else None
        coding = Coding(
            index=self.picture.index,
            kind="IPB"[max((len(coded.lists) for coded in self.slices), default=1)],
            is_idr=bool(first and first.header.is_idr),
            order_count=self.output_count,
            qp=first.qp if first else 0,
            slices=len(self.slices),
            offset=self.offset,
            size=sum(len(coded.unit.data) for coded in self.slices),
            checksum_matches=picture_checksum((y, u, v)).hex() == self.checksum if is_checked else None,
            concealed=tuple(holes),
        )
        blocks = export.finish(self.sequence.crop[:2]) if export else None
        return Frame(y, u, v, self.sequence.depth, self.sequence.display, coding, blocks)
