from libc.stdint cimport int64_t, uint16_t

from bitskip.encoder.h264.motion.method cimport MotionSearch
from bitskip.encoder.h264.motion.search cimport Search
from bitskip.picture.h264.quantiser cimport WindowSearch
from bitskip.picture.plane cimport Plane

ctypedef const uint16_t* VectorCosts

cdef enum:
    END_OF_COSTS = 0xFFFF
    MAX_COSTS = 528  # a range of 256, and eight ends

cdef int64_t best_in_window(
    Plane source, Plane reference, int width, int height, const uint16_t* column_costs, const uint16_t* row_costs
) noexcept nogil


cdef class FullSearch(MotionSearch):
    cdef WindowSearch kernel

    cdef void whole_samples(self, Search* search) noexcept nogil
