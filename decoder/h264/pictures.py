"""Pictures as the decoder passes them around, before they are frames."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from bitskip.decoder.h264.picture_buffer import PictureBuffer

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.nal import NalUnit
    from bitskip.decoder.codec import UnitReport
    from bitskip.decoder.h264.sequence import ActiveSets, Sequence
    from bitskip.decoder.h264.splicer import Splicer

NO_INDEX = -1


class DecodedPicture:
    """A picture's samples and records. Its buffer goes back to `spare` once nothing refers to it."""

    def __init__(self, index: int, sequence: Sequence, spare: list[PictureBuffer]) -> None:
        self.index = index  # in decoding order
        self.buffer = spare.pop() if spare else PictureBuffer(*sequence.format)
        self.buffer.reset()
        self._spare = spare
        self.reference_indices: list[int] = []  # of the pictures that its records' ref_pictures name
        self.is_sound = True  # False if it predicts from before the start of the stream

    def name_references(self, lists: list[list[Reference]]) -> None:
        for frames in lists:
            for frame in frames:
                if frame.picture and frame.picture.index not in self.reference_indices:
                    self.reference_indices.append(frame.picture.index)

    def __del__(self) -> None:
        if hasattr(self, "_spare"):
            self._spare.append(self.buffer)


class Reference(NamedTuple):
    picture: DecodedPicture | None  # None for a frame that a gap in frame_num stands for
    frame_num: int
    order_count: int
    long_term_index: int | None = None


MISSING = Reference(None, 0, 0)


@dataclass
class CodedSlice:
    """All that decoding a slice needs, fixed at the time its header was read."""

    unit: NalUnit
    rbsp: bytes  # with READ_PADDING
    start: int  # of the slice data, in bits
    end: int
    header: Header
    rest: Header  # slices whose headers differ in their first macroblock alone may share this object
    sets: ActiveSets
    report: UnitReport | None = None  # if the slice is to be traced
    lists: list[list[Reference]] = field(default_factory=list)
    unread_bits: int = 0  # between the last macroblock and the stop bit, once it is decoded
    splicer: Splicer | None = None  # if the slice is to be converted

    @property
    def qp(self) -> int:
        return 26 + self.sets.pps.pic_init_qp_minus26 + self.header.slice_qp_delta
