cimport cython
from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.cabac.contexts cimport CONTEXT_COUNT
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.h264.writing cimport SliceWriter

cdef struct Checkpoint:
    SliceWriter writer
    uint8_t states[CONTEXT_COUNT]
    uint8_t last_byte


@cython.final
cdef class SliceOutput:
    cdef SliceWriter writer
    cdef SliceParameters slice
    cdef uint8_t states[CONTEXT_COUNT]
    cdef object memory, ring
    cdef Py_ssize_t size  # of the memory

    cdef int start(self, const SliceParameters* slice, header, int qp, int cabac_init_idc, Py_ssize_t size) except -1
    cdef int grow(self) except -1
    cpdef bytes finish(self)

cdef void set_checkpoint(Checkpoint* checkpoint, const SliceWriter* writer) noexcept nogil
cdef void roll_back(SliceWriter* writer, const Checkpoint* checkpoint) noexcept nogil
