from libc.stdint cimport uint32_t

from bitskip.encoder.h264.site cimport Search

ctypedef int (*Measure)(const Search* search, int x, int y) noexcept nogil

cdef struct Walk:
    Search* search
    Measure measure  # the SAD at a whole-sample vector
    uint32_t visited[64]

cdef void start_walk(Walk* walk, Search* search, Measure measure) noexcept nogil
cdef void visit(Walk* walk, int x, int y) noexcept nogil
cdef void visit_nearest(Walk* walk, int x, int y) noexcept nogil
cdef bint step(Walk* walk, const signed char* pattern, int points) noexcept nogil
cdef void small_diamond(Walk* walk) noexcept nogil
cdef void large_diamond(Walk* walk) noexcept nogil
