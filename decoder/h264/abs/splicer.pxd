cimport cython
from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.bitstream.writer cimport BitWriter

cdef enum:
    PCM_TYPE_BITS = 9  # of mb_type 25
    MAX_GROWTH = 8  # in bytes for a macroblock: sixteen modes of four bits


@cython.final
cdef class Splicer:
    cdef BitWriter writer
    cdef const uint8_t* source
    cdef int copied  # bits of the source that are dealt with
    cdef int end
    cdef object rbsp, memory

    cdef void copy_to(self, int end) noexcept nogil
    cdef void add_macroblock(self, const SliceParser* parser, int levels_end) noexcept nogil
