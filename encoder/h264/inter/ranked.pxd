from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.candidates cimport Candidates
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.inter.decision cimport InterDecision

cdef struct Effort:  # see PARAMETERS
    int search_share, search_bits
    int residual_share, residual_bits
    int older_share, older_bits
    int split_share, split_bits
    int small_share, small_bits
    int intra_share, intra_bits
    int older_margin, parts_margin, halves_bits, shape_margin, direct_margin, intra_margin
    int settled_bits, late_4x4


cdef class RankedInter(InterDecision):
    cdef Effort effort
    cdef int transforms
    cdef Macroblock motion[4]  # of the shapes from 16x16 to 8x8
    cdef int costs[4]

    cdef void decide(self, const MbContext* ctx, Candidates* candidates) noexcept nogil
    cdef bint try_whole(self, const MbContext* ctx, Candidates* candidates) noexcept nogil
    cdef int search_older(self, const MbContext* ctx) noexcept nogil
    cdef void search_parts(self, const MbContext* ctx, int references) noexcept nogil
    cdef int try_leaders(self, const MbContext* ctx, Candidates* candidates) noexcept nogil
    cdef bint intra_may_win(self, const MbContext* ctx, int inter_cost) noexcept nogil

cdef bint exceeds(const MbContext* ctx, const Candidates* candidates, int share, int bits) noexcept nogil
cdef bint is_allowed(const MbContext* ctx, int shape) noexcept nogil
cdef int with_margin(int cost, int margin) noexcept nogil
cdef int whole_direct_satd(const MbContext* ctx) noexcept nogil
cdef void retry_with_4x4(const MbContext* ctx, Candidates* candidates) noexcept nogil
