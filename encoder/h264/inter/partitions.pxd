from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.site cimport Search, Site

cdef struct Found:
    int cost  # SATD, and the price of the bits
    int bits  # of reference indices and vectors

cdef enum:  # sets of reference pictures
    NEWEST_REFERENCE = 1
    EVERY_REFERENCE = -1

cdef void start_motion(const Site* site, Macroblock* mb, int shape) noexcept nogil
cdef int reference_bits(const Site* site, int ref_idx) noexcept nogil
cdef void start_search(Search* search, const Site* site, const Macroblock* mb, int block, int shape, int ref_idx) noexcept nogil
cdef Found search_in(const Site* site, Macroblock* mb, int first, int shape, int ref_idx) noexcept nogil
cdef Found search_partition(const Site* site, Macroblock* mb, int first, int shape, int references) noexcept nogil
cdef int search_shape(const Site* site, Macroblock* mb, int shape, int references) noexcept nogil
cdef bint may_divide(const Site* site, const Macroblock* mb, int quadrant, int shape) noexcept nogil
cdef bint is_compact(const Site* site, const Macroblock* mb, int quadrant) noexcept nogil
cdef int vector_count(const Macroblock* mb) noexcept nogil
