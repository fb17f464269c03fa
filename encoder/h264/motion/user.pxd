from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.motion.method cimport MotionSearch
from bitskip.encoder.h264.motion.search cimport Search

ctypedef Vector* Vectors  # room for one from each 4x4 block

cdef enum:
    REFINING_STEPS = 4  # of a quarter sample


cdef class GivenVectors(MotionSearch):
    cdef MotionSearch rest
    cdef object memory
    cdef const float* motion
    cdef bint searches_too, refines
    cdef Vector starts[16]
    cdef int count

    cdef int vectors_of(self, const MbContext* ctx, int first, int shape, int distance, Vectors vectors) noexcept nogil
    cdef void whole_samples(self, Search* search) noexcept nogil
    cdef void fractions(self, Search* search) noexcept nogil
    cdef bint is_forced(self, const MbContext* ctx) noexcept nogil
    cdef bint allows_p_skip(self, const MbContext* ctx) noexcept nogil

cdef bint is_among(Vector vector, Vectors vectors, int count) noexcept nogil
