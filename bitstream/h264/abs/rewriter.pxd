from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.record_sink cimport RecordSink
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.h264.slice_writer cimport SliceOutput


cdef class Rewriter(RecordSink):
    cdef SliceOutput output
    cdef Macroblock* ring  # the last width_in_mbs + 1 records, as they were written
    cdef object memory
    cdef bint is_out_of_memory

    cdef int start(self, const SliceParameters* slice, header, int qp, Py_ssize_t size) except -1
    cdef void add(self, const Macroblock* mb, const Neighbours* around, const Residual* residual, int address) noexcept nogil
    cdef void grow(self) noexcept with gil

cdef void count_interleaved(Macroblock* mb, const Residual* residual) noexcept nogil
