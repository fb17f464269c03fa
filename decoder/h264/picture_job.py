"""The work of one frame or pair of fields, from its slices to its samples. Jobs run in any thread."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.sei import picture_checksum
from bitskip.bitstream.nal import READ_PADDING
from bitskip.bitstream.trace import Trace, trailing_elements
from bitskip.decoder.h264.block_export import BlockExport
from bitskip.decoder.h264.concealment import conceal, forget_holes
from bitskip.decoder.h264.slice_decoder import SliceDecoder
from bitskip.decoder.job import IncompletePicture, Job
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Coding, Frame
from bitskip.reconstruction.h264.pictures import FRAME, TOP_FIELD, Reference, opposite

if TYPE_CHECKING:
    from bitskip.decoder.h264.coded_slice import CodedSlice, Payload
    from bitskip.decoder.h264.sequence import Sequence
    from bitskip.picture.stored import StoredPlane
    from bitskip.reconstruction.h264.pictures import DecodedPicture


@dataclass(eq=False, repr=False)
class PictureJob(Job):
    """One without slices makes up a picture that is lost."""

    sequence: Sequence
    picture: DecodedPicture
    order_count: int  # of its first picture; output_count is 0 instead if that resets the counts
    structures: list[int] = field(default_factory=lambda: [FRAME])  # of its one or two pictures
    field_order: str | None = None
    is_shown: bool | None = True  # None: if it turns out to be sound
    is_tolerant: bool = False  # of references from before the start of the stream
    checksum: str | None = None
    stand_in: DecodedPicture | None = None  # what concealment copies from
    slices: list[CodedSlice] = field(default_factory=list)
    decoders: list[SliceDecoder] = field(default_factory=list)

    @property
    def index(self) -> int:
        return self.picture.index

    @property
    def luma_samples(self) -> int:
        return 256 * self.sequence.footprint

    @property
    def reorder_limits(self) -> tuple[int, int]:
        return self.sequence.reorder_depth, self.sequence.max_held_frames

    def is_sound(self) -> bool:
        self.picture.is_sound = self._predicts_soundly() if self.is_shown is None else self.is_shown
        return self.picture.is_sound

    def _predicts_soundly(self) -> bool:
        from bitskip.decoder.h264.survey import survey

        used = survey(self.picture).used_pictures
        pictures = (frame.picture for coded in self.slices for frames in coded.lists for frame in frames)
        return all(picture.is_sound for picture in pictures if picture and picture.index in used)

    def _decode(self) -> None:
        holes: set[int] = set()
        try:
            export = BlockExport(self.settings.blocks, self.picture) if self.settings.blocks else None
            for structure in self.structures:
                for plane in range(self.sequence.plane_count):
                    holes.update(self._decode_picture(structure, plane, export))
            if self.structures[0] != FRAME and len(self.structures) == 1:
                self._repeat_field(self.structures[0])
            if self.slices and self.slices[0].header["tool_filtered_flag"] and self.makes_frame:
                self._run_filter(self.slices[0])
        except BaseException:
            for picture in self.picture.planes:
                forget_holes(picture, FRAME)
                picture.buffer.publish()
            raise
        if self.makes_frame:
            self.frame = self._make_frame(sorted(holes), export)
        if self.slices and self.slices[0].sets.tool:
            self._suspect_tool()

    @property
    def _kind(self) -> str:
        return "IPB"[max((len(coded.lists) for coded in self.slices), default=1)]

    def _run_filter(self, first: CodedSlice) -> None:
        from bitskip.picture.tool import filtered

        assert first.sets.tool
        buffer, crop = self.picture.buffer, self.sequence.crop
        buffer.paste(
            *crop[:2],
            filtered(first.sets.tool, buffer.crop(*crop), self.sequence.depth, self._kind, first.qp),
        )

    def _suspect_tool(self) -> None:
        """A tool's pictures are always held to their checksums."""
        if (
            not self.errors
            and self.frame
            and self.frame.coding
            and self.frame.coding.checksum_matches is False
        ):
            self.errors.append(
                StreamError("the picture's checksum differs", frame=self.index, byte=self.offset)
            )
        for error in self.errors:
            error.reason += "; the stream is damaged, or the tool does not answer as it did in the encoder"

    def _decode_picture(self, structure: int, plane: int, export: BlockExport | None) -> list[int]:
        """Returns the addresses of the macroblocks that were concealed."""
        picture, decoder = self.picture.planes[plane], None
        slices = [
            one for one in self.slices if (one.structure, one.header["colour_plane_id"]) == (structure, plane)
        ]
        for coded in slices:
            if self.must_stop:
                break
            if decoder is None:
                decoder = SliceDecoder(picture, coded, self.is_tolerant, export)
                self.decoders.append(decoder)
            self._decode_slice(decoder, coded)
        if decoder and decoder.rows.are_finished:
            return []
        if self.makes_frame:
            if decoder:
                decoder.rows.filter_rest()
            holes = conceal(picture, structure, self._stand_in(slices, structure).in_plane(plane))
        else:
            holes = forget_holes(picture, structure)
        picture.buffer.publish(structure)
        if self.slices and not self.errors:
            count = self.sequence.macroblock_count >> (structure != FRAME)
            reason = f"no slice holds {len(holes)} of the picture's {count} macroblocks"
            self.errors.append(
                IncompletePicture(reason, frame=self.index, macroblock=holes[0], byte=self.offset)
            )
        return holes

    def _decode_slice(self, decoder: SliceDecoder, coded: CodedSlice) -> None:
        traces = [self._trace(payload) for payload in coded.payloads]
        try:
            decoder.decode(coded, traces)
        except StreamError as error:
            is_located = error.byte is not None
            self.errors.append(
                (error if is_located else coded.unit.locate(error, self.index)).with_traceback(None)
            )
            return
        coded.unread_bits = decoder.unread_bits
        for payload, trace in zip(coded.payloads, traces, strict=True):
            if trace and payload and payload.report:
                payload.report.trace += trailing_elements(trace.rbsp, trace.end)

    def _trace(self, payload: Payload | None) -> Trace | None:
        if not (payload and payload.report and (observer := self.settings.observer)):
            return None
        trace = Trace(payload.rbsp[: -len(READ_PADDING)], payload.start, observer.macroblocks)
        payload.report.trace.append(trace)
        return trace

    def _stand_in(self, slices: list[CodedSlice], structure: int) -> Reference:
        first = next((coded.lists[0][0] for coded in slices if coded.lists), None)
        return first if first and first.picture else Reference(self.stand_in, 0, 0).part(structure)

    def _repeat_field(self, structure: int) -> None:
        """A field without a partner also stands in the other's lines."""
        own = structure - TOP_FIELD
        for picture in self.picture.planes:
            for samples in picture.buffer.planes:
                samples[1 - own :: 2] = samples[own::2]
            forget_holes(picture, opposite(structure))
            picture.buffer.publish(opposite(structure))

    def _make_frame(self, holes: list[int], export: BlockExport | None) -> Frame:
        depths = self.sequence.depth, self.sequence.format.chroma_depth
        crops = [picture.buffer.lent(*self.sequence.crop, picture) for picture in self.picture.planes]
        planes = crops[0] if len(crops) == 1 else [own[0] for own in crops]
        is_checked = (self.settings.checksums or self.sequence.sps.get("tool_name")) and self.checksum
        first = self.slices[0] if self.slices else None
        coding = Coding(
            index=self.picture.index,
            kind=self._kind,
            is_idr=bool(first and first.header.is_idr),
            order_count=self.output_count,
            qp=first.qp if first else 0,
            slices=len(self.slices),
            offset=self.offset,
            size=sum(coded.size for coded in self.slices),
            checksum_matches=self._matches_checksum(planes) if is_checked else None,
            concealed=tuple(holes),
        )
        blocks = export.finish(self.sequence.crop[:2]) if export else None
        display = self.sequence.display
        if self.field_order:
            display = replace(display, field_order=self.field_order)
        return self._frame_of(planes, depths, display=display, coding=coding, blocks=blocks)

    def _matches_checksum(self, planes: list[StoredPlane]) -> bool:
        return picture_checksum(plane.as_array() for plane in planes).hex() == self.checksum
