from libc.stdint cimport int64_t

from bitskip.bitstream.hevc.scans cimport Scan
from bitskip.encoder.hevc.levels cimport FlagCosts, Quantised, Quantiser, Rates
from bitskip.picture.hevc.kernels cimport Kernels

cdef enum:
    NO_ENDING = 0x7FFFFFFF

cdef struct GroupChoice:
    int64_t cost
    int64_t ending_change  # to that cost, if the block ends at `ending`
    int ending
    bint may_end  # no level above 1 has been passed, so the block may still end earlier
    bint flags_large  # a flag tells of a level above 1

cdef Quantiser make_quantiser(int qp, int depth, double weight) noexcept nogil
cdef void rate_prefixes(Rates* rates, const Scan* scan) noexcept nogil
cdef const FlagCosts* flag_costs(Rates* rates, const Scan* scan, int order, int neighbours) noexcept nogil
cdef int ending_cost(const Quantised* block, int group, int order) noexcept nogil
cdef GroupChoice decide_group(
    const Kernels* kernels, Quantised* block, int order, const FlagCosts* flags, bint may_end
) noexcept nogil
cdef void end_at(Quantised* block, int position) noexcept nogil
cdef int64_t quantise(const Kernels* kernels, Quantised* block, int cbf_context) noexcept nogil
cdef void store_levels(const Quantised* block, short* levels) noexcept nogil
