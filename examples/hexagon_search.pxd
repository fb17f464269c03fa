from bitskip.encoder.h264.motion.patterns cimport PatternSearch
from bitskip.encoder.h264.motion.search cimport Search

cdef class Hexagon(PatternSearch):
    cdef int steps

    cdef void whole_samples(self, Search* search) noexcept nogil
