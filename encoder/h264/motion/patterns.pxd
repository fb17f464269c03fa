from libc.stdint cimport uint32_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.motion.method cimport MotionSearch
from bitskip.encoder.h264.motion.search cimport Search

ctypedef const signed char* Pattern  # x and y of each point


cdef class PatternSearch(MotionSearch):
    cdef uint32_t visited[64]

    cdef void start_walk(self) noexcept nogil
    cdef int sad_at(self, const Search* search, int x, int y) noexcept nogil
    cdef void visit(self, Search* search, int x, int y) noexcept nogil
    cdef void visit_nearest(self, Search* search, Vector vector) noexcept nogil
    cdef bint step(self, Search* search, Pattern pattern, int points) noexcept nogil
    cdef void small_diamond(self, Search* search) noexcept nogil
    cdef void large_diamond(self, Search* search) noexcept nogil
