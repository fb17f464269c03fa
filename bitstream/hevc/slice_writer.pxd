cimport cython
from libc.stdint cimport int64_t

from bitskip.bitstream.cabac.encoding cimport ArithmeticEncoder
from bitskip.bitstream.hevc.picture cimport CodedPicture
from bitskip.bitstream.hevc.write_unit cimport Writer

cdef enum:
    TREE_UNIT_ROOM = 65536  # bytes: 6144 levels of at most 60 bits, and their modes


@cython.final
cdef class SliceWriter:
    cdef CodedPicture picture
    cdef Writer writer
    cdef ArithmeticEncoder engine
    cdef int64_t capacity
    cdef readonly int64_t sao_bits, data_bits

    cdef bint _make_room(self) noexcept nogil
    cdef bint _write_substream(self, int end) noexcept nogil
    cdef list _substreams(self, int end)
