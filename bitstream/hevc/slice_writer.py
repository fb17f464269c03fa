"""7.3.8.1: writes the record of a picture as slice segments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.bitskip.bitstream.cabac.encoding import (
    ArithmeticEncoder,
    encode_terminate,
    encoded_bits,
    start_encoding,
)
from cython.cimports.bitskip.bitstream.hevc.cursor import enter_tree_unit, leave_tree_unit, starts_substream
from cython.cimports.bitskip.bitstream.hevc.picture import CodedPicture, slice_of
from cython.cimports.bitskip.bitstream.hevc.slice_writer import TREE_UNIT_ROOM
from cython.cimports.bitskip.bitstream.hevc.write_sao import write_sao
from cython.cimports.bitskip.bitstream.hevc.write_unit import Writer, write_quadtree
from cython.cimports.libc.stdlib import free, realloc

from bitskip.bitstream.hevc.headers import slice_header

if TYPE_CHECKING:
    from collections.abc import Mapping


class SliceWriter:
    """Trusts the record: its trees, modes and levels must be ones that the parameter sets allow."""

    picture: CodedPicture
    writer: Writer
    engine: ArithmeticEncoder
    capacity: int
    sao_bits: int
    data_bits: int  # all that follows the slice headers

    def __init__(self, picture: CodedPicture) -> None:
        self.picture = picture
        self.writer.cursor.record = cython.address(self.picture.record)
        self.writer.sink.engine = cython.address(self.engine)

    def __dealloc__(self) -> None:
        free(self.engine.data)

    @property
    def residual_bits(self) -> int:
        return self.writer.residual_bits

    @property
    def bins(self) -> int:
        return self.engine.bins

    def write(self, kind: int, values: Mapping[str, Any], count: int) -> bytes:
        """The unescaped NAL unit of the next `count` tree units. Adds the address and entry points."""
        picture, cursor = self.picture, cython.address(self.writer.cursor)
        if not 0 < count <= len(picture.scan) - cursor.order:
            raise ValueError(f"the picture has no {count} more tree units")
        address = cursor.record.scan[cursor.order]
        values = {
            **values,
            "first_slice_segment_in_pic_flag": address == 0,
            "slice_segment_address": address,
        }
        header = slice_header.complete(values, kind, picture.sps, picture.pps)
        if not header.dependent_slice_segment_flag:
            cursor.slice = slice_of(header, picture.pps, address)
        substreams = self._substreams(cursor.order + count)
        self.data_bits += 8 * sum(map(len, substreams))
        return slice_header.segment_rbsp(values, kind, picture.sps, picture.pps, substreams)

    def _substreams(self, end: int) -> list[bytes]:
        substreams = []
        while self.writer.cursor.order < end:
            with cython.nogil:
                had_room = self._write_substream(end)
            if not had_room:
                raise MemoryError
            substreams.append(cython.cast(cython.p_char, self.engine.data)[: self.engine.size])
        return substreams

    def _make_room(self) -> bool:
        if self.engine.size + TREE_UNIT_ROOM > self.capacity:
            grown = realloc(self.engine.data, 2 * (self.capacity + TREE_UNIT_ROOM))
            if grown == cython.NULL:
                return False
            self.engine.data = cython.cast(cython.p_uchar, grown)
            self.capacity = 2 * (self.capacity + TREE_UNIT_ROOM)
        return True

    def _write_substream(self, end: int) -> bool:
        """Up to the end of the segment, the tile or the wavefront row. False if memory runs out."""
        writer, engine = cython.address(self.writer), cython.address(self.engine)
        cursor, sink = cython.address(writer.cursor), cython.address(writer.sink)
        engine.size = 0
        start_encoding(engine)
        while self._make_room():
            square, start = enter_tree_unit(cursor, cython.address(sink.contexts)), encoded_bits(engine)
            write_sao(sink, cursor.record, cursor.record.scan[cursor.order])
            self.sao_bits += encoded_bits(engine) - start
            write_quadtree(writer, square)
            leave_tree_unit(cursor, cython.address(sink.contexts))
            encode_terminate(engine, cursor.order == end)  # end_of_slice_segment_flag
            if cursor.order == end:
                return True
            if starts_substream(cursor.record, cursor.order):
                encode_terminate(engine, True)  # end_of_subset_one_bit
                return True
        return False
