from libc.stdint cimport uint16_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.encoder.h264.context cimport MbContext, Quarters
from bitskip.encoder.h264.inter.vectors cimport Found

cdef struct Pair:  # a partition that is predicted from both lists
    const MbContext* ctx
    int block
    int shape
    int weight  # of list 1, in 64ths
    const Quarters* quarters[2]
    Vector mvps[2]
    Vector vectors[2]
    int cost  # SATD, and the cost of both differences
    uint16_t samples[2][256]  # the predictions at `vectors`

cdef void start_pair(Pair* pair, const MbContext* ctx, const Macroblock* mb, int block, int shape) noexcept nogil
cdef void predict_side(const Pair* pair, int list, Vector vector, uint16_t* samples) noexcept nogil
cdef int pair_satd(const Pair* pair, uint16_t* first, uint16_t* second) noexcept nogil
cdef int vectors_rate(const Pair* pair, Vector first, Vector second) noexcept nogil
cdef void try_pair(Pair* pair, Vector first, Vector second) noexcept nogil
cdef bint refine_side(Pair* pair, int list) noexcept nogil
cdef Found search_bipred(const MbContext* ctx, Macroblock* mb, int block, int shape, int rival) noexcept nogil
cdef Found search_both_lists(const MbContext* ctx, Macroblock* mb, int references, int first, int shape) noexcept nogil
cdef int direct_satd(const MbContext* ctx, int block, int shape) noexcept nogil
