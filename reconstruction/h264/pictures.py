"""Pictures as reference lists name them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

if TYPE_CHECKING:
    from bitskip.bitstream.fields import Header

NO_INDEX = -1
FRAME, TOP_FIELD, BOTTOM_FIELD = range(3)  # as in samples.pxd


def structure_of(header: Header) -> int:
    return TOP_FIELD + header.bottom_field_flag if header.get("field_pic_flag") else FRAME


def opposite(field: int) -> int:
    return TOP_FIELD + BOTTOM_FIELD - field


class Format(NamedTuple):
    """The arguments of a PictureBuffer."""

    width_in_mbs: int
    height_in_mbs: int
    depth: int
    chroma_format_idc: int
    chroma_depth: int


class DecodedPicture:
    """A frame's samples and records. Its buffer goes back to `spare` once nothing refers to it."""

    other_planes: tuple[DecodedPicture, ...] = ()  # Cb and Cr, if each is coded as a picture of its own
    has_field_pictures = False

    def __init__(self, index: int, format: Format, spare: list[PictureBuffer], plane_count: int = 1) -> None:
        self.index = index  # in decoding order
        self.buffer = spare.pop() if spare else PictureBuffer(*format)
        self.buffer.reset()
        self._spare = spare
        self.reference_indices: list[int] = []  # of the pictures that its records' ref_pictures name
        self.is_sound = True  # False if it predicts from before the start of the stream
        self.other_planes = tuple(DecodedPicture(index, format, spare) for _ in range(1, plane_count))
        for other in self.other_planes:
            other.reference_indices = self.reference_indices

    @property
    def planes(self) -> tuple[DecodedPicture, ...]:
        """By colour_plane_id."""
        return self, *self.other_planes

    def name_references(self, lists: list[list[Reference]]) -> None:
        for frames in lists:
            for frame in frames:
                if frame.picture and frame.picture.index not in self.reference_indices:
                    self.reference_indices.append(frame.picture.index)

    def __del__(self) -> None:
        if hasattr(self, "_spare"):
            self._spare.append(self.buffer)


class Reference(NamedTuple):
    """A frame or one of its fields."""

    picture: DecodedPicture | None  # None for a frame that a gap in frame_num stands for
    frame_num: int
    order_count: int
    long_term_index: int | None = None
    structure: int = FRAME
    field_counts: tuple[int, int] | None = None  # of its frame; None if both are `order_count`

    @property
    def counts(self) -> tuple[int, int]:
        return self.field_counts or (self.order_count, self.order_count)

    def has(self, structure: int) -> bool:
        return self.structure in (FRAME, structure)

    def part(self, structure: int) -> Reference:
        if structure == self.structure:
            return self
        return self._replace(structure=structure, order_count=self.counts[structure - TOP_FIELD])

    def in_plane(self, plane: int) -> Reference:
        return self._replace(picture=self.picture.planes[plane]) if plane and self.picture else self


MISSING = Reference(None, 0, 0)
