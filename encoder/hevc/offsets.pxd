from libc.stdint cimport int64_t

from bitskip.bitstream.hevc.record cimport Sao
from bitskip.encoder.hevc.levels cimport Quantiser
from bitskip.encoder.hevc.search cimport Search
from bitskip.picture.hevc.kernels cimport Tally

cdef struct Errors:  # of one component of a tree unit
    Tally edges[4][4]  # by class and category
    Tally bands[32]
    int largest_offset  # that may make up for them

cdef void measure_errors(const Search* search, int address, int component, Errors* errors) noexcept nogil
cdef int error_change(Tally tally, int offset) noexcept nogil
cdef int64_t offset_cost(const Quantiser* quantiser, Tally tally, int offset, int low, int high) noexcept nogil
cdef int best_offset(const Quantiser* quantiser, Tally tally, int low, int high) noexcept nogil
cdef Sao edge_offsets(const Quantiser* quantiser, const Errors* errors, int edge_class) noexcept nogil
cdef Sao band_offsets(const Quantiser* quantiser, const Errors* errors) noexcept nogil
cdef int64_t sao_gain(
    const Search* search, int component, const Errors* errors, const Sao* sao
) noexcept nogil
cdef void choose_new(Search* search, int first, int end, const Errors* errors, Sao* chosen) noexcept nogil
cdef void decide_offsets(Search* search, int address) noexcept nogil
