from bitskip.bitstream.hevc.record cimport Square
from bitskip.encoder.hevc.search cimport Candidates, Search
from bitskip.picture.hevc.kernels cimport TileCosts

cdef enum:
    LIMIT_UNIT = 10000  # a limit of 1

cdef int best_split(const TileCosts* tiles, int count) noexcept nogil
cpdef bint is_dropped(int satd, int best, int log2, int limit) noexcept nogil
cdef void prune(Search* search, Square unit, Candidates* candidates) noexcept nogil
