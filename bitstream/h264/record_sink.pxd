from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters


cdef class RecordSink:
    cdef int start(self, const SliceParameters* slice, header, int qp, Py_ssize_t size) except -1
    cdef void add(self, const Macroblock* mb, const Neighbours* around, const Residual* residual, int address) noexcept nogil
