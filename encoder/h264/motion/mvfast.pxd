from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.motion.patterns cimport PatternSearch
from bitskip.encoder.h264.motion.search cimport Search

cdef class Mvfast(PatternSearch):
    cdef int low_motion, medium_motion

    cdef void whole_samples(self, Search* search) noexcept nogil

cdef int city_blocks(Vector vector) noexcept nogil
