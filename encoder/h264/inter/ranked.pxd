from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.site cimport Candidate, Contest, Site

cdef struct Ranking:  # of the shapes from 16x16 to 8x8
    Macroblock motion[4]
    int costs[4]

cdef void decide_ranked(const Site* site, Contest* contest) noexcept nogil
cdef bint skip_suffices(const Site* site, Contest* contest) noexcept nogil
cdef int search_whole(const Site* site, Ranking* ranking) noexcept nogil
cdef bint confirms_skip(const Site* site, const Candidate* skip, const Macroblock* found) noexcept nogil
cdef void search_parts(const Site* site, Ranking* ranking, int references) noexcept nogil
cdef bint intra_may_win(const Site* site, int inter_cost) noexcept nogil
