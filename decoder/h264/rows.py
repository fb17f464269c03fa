"""Filters and publishes a picture's rows of macroblocks, or of pairs, as they become whole."""

from cython.cimports.bitskip.bitstream.h264.macroblock import NO_SLICE
from cython.cimports.bitskip.reconstruction.h264.deblocking import deblock_row, finish_row
from cython.cimports.bitskip.reconstruction.h264.interlace.pair_deblocking import deblock_pairs, finish_pairs
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.samples import record_at


class Rows:
    decoded: int
    finished: int

    def __init__(self, buffer: PictureBuffer, structure: int, is_mbaff: bool) -> None:
        self.buffer, self.is_mbaff = buffer, is_mbaff
        self.picture = self.buffer.view(structure)
        self.count = self.picture.height_in_mbs >> self.is_mbaff

    @property
    def are_finished(self) -> bool:
        return self.finished == self.count

    def is_decoded(self, y: int) -> bool:
        row = record_at(self.picture, 0, y << self.is_mbaff)
        for x in range(self.picture.width_in_mbs - 1, -1, -1):
            if row[x].slice == NO_SLICE:
                return False
        return True

    def finish(self) -> None:
        """Each row that no intra prediction will read any more."""
        picture = self.picture
        while self.decoded < self.count and self.is_decoded(self.decoded):
            self.decoded += 1
        while self.finished < self.decoded - (self.decoded < self.count):
            lines = (
                finish_pairs(picture, self.finished) if self.is_mbaff else finish_row(picture, self.finished)
            )
            self.buffer.publish_lines(picture.structure, lines)
            self.finished += 1

    def filter_rest(self) -> None:
        """Deblocks what was decoded of a picture that is not whole."""
        for y in range(self.finished, self.count):
            if self.is_mbaff:
                deblock_pairs(self.picture, y)
            else:
                deblock_row(self.picture, y)
