from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.site cimport Contest, Site

cdef struct Ranking:  # of the shapes from 16x16 to 8x8
    Macroblock motion[4]
    int costs[4]

cdef void decide_ranked(const Site* site, Contest* contest) noexcept nogil
cdef bint is_allowed(const Site* site, int shape) noexcept nogil
cdef int with_margin(int cost, int margin) noexcept nogil
cdef int search_older(const Site* site, Ranking* ranking) noexcept nogil
cdef void search_parts(const Site* site, Ranking* ranking, int references) noexcept nogil
cdef int try_leaders(const Site* site, Contest* contest, Ranking* ranking) noexcept nogil
cdef bint intra_may_win(const Site* site, int inter_cost) noexcept nogil
