from bitskip.bitstream.hevc.record cimport Cell, Record, Square
from bitskip.encoder.hevc.search cimport Search

cdef enum:
    PCM_OVERHEAD_BITS = 16  # to end the arithmetic code and start it again

cdef Cell start_unit(Search* search, Square unit, int flags) noexcept nogil
cdef void code_pcm(Search* search, Square unit) noexcept nogil
cdef bint code_whole(Search* search, Square unit) noexcept nogil
cdef void decide_smallest(Search* search, Square unit) noexcept nogil
cdef int divided_quarters(const Record* record, Square node) noexcept nogil
cdef void decide_larger(Search* search, Square node) noexcept nogil
cdef void decide_quadtree(Search* search, Square node) noexcept nogil
