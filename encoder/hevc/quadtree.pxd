from bitskip.bitstream.hevc.record cimport Cell, Square
from bitskip.encoder.hevc.search cimport Search

cdef enum:
    PCM_OVERHEAD_BITS = 16  # to end the arithmetic code and start it again

cdef Cell start_unit(Search* search, Square unit, int flags) noexcept nogil
cdef void code_pcm(Search* search, Square unit) noexcept nogil
cdef bint code_whole(Search* search, Square unit) noexcept nogil
cdef void code_quarters(Search* search, Square node, long long limit) noexcept nogil
cdef void decide_quadtree(Search* search, Square node) noexcept nogil
