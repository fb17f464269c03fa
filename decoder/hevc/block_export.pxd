cimport cython
from libc.stdint cimport int32_t, uint8_t

from bitskip.bitstream.hevc.parse.parser cimport Parser
from bitskip.bitstream.hevc.record cimport MAX_SLOTS, Record, Vector
from bitskip.reconstruction.hevc.canvas cimport Canvas


@cython.final
cdef class BlockExport:
    cdef object sps, wanted
    cdef dict arrays
    cdef int32_t[MAX_SLOTS] indices
    cdef Vector* vectors
    cdef int32_t* references
    cdef uint8_t* partition

    cdef void* _memory(self, str name) except? NULL
    cdef void attach(self, Canvas* canvas, Parser* parser) except *
    cdef void add_motion(self, const Record* record) noexcept nogil
