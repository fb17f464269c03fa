"""Pictures as reference lists name them."""

from __future__ import annotations

from typing import NamedTuple

from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

NO_INDEX = -1


class DecodedPicture:
    """A picture's samples and records. Its buffer goes back to `spare` once nothing refers to it."""

    def __init__(self, index: int, format: tuple[int, int, int, bool], spare: list[PictureBuffer]) -> None:
        self.index = index  # in decoding order
        self.buffer = spare.pop() if spare else PictureBuffer(*format)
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
