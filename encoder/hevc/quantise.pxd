from libc.stdint cimport int64_t, uint8_t

from bitskip.encoder.hevc.levels cimport Quantised, Quantiser
from bitskip.picture.hevc.kernels cimport Kernels

cdef enum:
    NO_ENDING = 0x7FFFFFFF

cdef struct Endings:  # the search for the block's last level
    int prefix_costs[2][10]
    bint is_open  # no level above 1 has been passed, so the block may still end earlier

cdef struct GroupChoice:
    int64_t cost
    int64_t ending_change  # to that cost, if the block ends at `ending`
    int ending
    bint has_large  # a level above 1
    bint flags_large  # and a flag tells of it

cdef Quantiser make_quantiser(int qp, double weight) except *
cdef void start_endings(Endings* endings, const Quantised* block) noexcept nogil
cdef int ending_cost(const Endings* endings, const Quantised* block, int group, int order) noexcept nogil
cdef GroupChoice decide_group(
    Quantised* block, int order, const uint8_t* contexts, const Endings* endings
) noexcept nogil
cdef void end_at(Quantised* block, int position) noexcept nogil
cdef int64_t quantise(const Kernels* kernels, Quantised* block, int cbf_context) noexcept nogil
cdef void store_levels(const Quantised* block, short* levels) noexcept nogil
