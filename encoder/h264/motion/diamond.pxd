from bitskip.encoder.h264.motion.patterns cimport PatternSearch
from bitskip.encoder.h264.motion.search cimport Search

cdef class Diamond(PatternSearch):
    cdef void whole_samples(self, Search* search) noexcept nogil
