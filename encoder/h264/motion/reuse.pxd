from libc.stdint cimport uint16_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.motion.mvfast cimport Mvfast
from bitskip.encoder.h264.motion.search cimport Search

cdef enum:
    SAD_STORE_SIZE = 4096

cdef struct StoredSads:  # of the sixteen 4x4 blocks, at one vector in one reference picture
    int macroblock  # its address, plus 1
    int reference
    Vector vector
    int known  # a mask of blocks
    uint16_t sads[16]


cdef class MvfastReuse(Mvfast):
    cdef StoredSads store[SAD_STORE_SIZE]

    cdef StoredSads* stored_at(self, const Search* search, int x, int y) noexcept nogil
    cdef int shared_sad(self, const Search* search, int x, int y) noexcept nogil
    cdef int sad_at(self, const Search* search, int x, int y) noexcept nogil
    cdef void fractions(self, Search* search) noexcept nogil
