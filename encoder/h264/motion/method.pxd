from bitskip.encoder.h264.motion.search cimport Search

cdef class MotionSearch:
    cdef void whole_samples(self, Search* search) noexcept nogil
    cdef void fractions(self, Search* search) noexcept nogil
