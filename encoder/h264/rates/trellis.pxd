from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from bitskip.encoder.h264.residual.types cimport BlockCode, Quantiser

cdef enum:
    HISTORIES = 8  # the states of the contexts of coeff_abs_level_minus1
    ESCAPE_LEVEL = 15
    UNREACHED = 1 << 29  # the cost of a path that does not exist

cdef struct BlockRates:  # of one category of block
    int coded_flag[4][2]  # by ctxIdxInc and value
    int as_last[64]  # by scan position: the whole significance map, were this the only level
    int as_earlier[64]  # what a level before the last adds to that
    int level[HISTORIES][ESCAPE_LEVEL + 1]  # by magnitude, with the sign

cdef void fill_block_rates(BlockRates* rates, const uint8_t* states, int category) noexcept nogil
cdef int state_rate(int state, int value) noexcept nogil
cdef int level_rate(const BlockRates* rates, int history, int magnitude) noexcept nogil
cdef int exact_level(const Quantiser* quantiser, const int32_t* coefficients, int index) noexcept nogil
cdef int history_after(int history, int magnitude) noexcept nogil
cdef int lowering_loss(
    const Quantiser* quantiser, const int32_t* coefficients, int index, int magnitude, int64_t rate_of_distortion
) noexcept nogil
cdef uint64_t lowered_on_two_paths(
    const BlockRates* rates, const Quantiser* quantiser, const int32_t* coefficients, const int32_t* levels,
    uint64_t significant, int flag_rate,
) noexcept nogil
cdef uint64_t lowered_on_all_paths(
    const BlockRates* rates, const Quantiser* quantiser, const int32_t* coefficients, const int32_t* levels,
    uint64_t significant, int flag_rate,
) noexcept nogil
cdef BlockCode quantise_by_trellis(
    const BlockRates* rates, const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels,
    uint64_t significant, int empty_rate, int coded_rate,
) noexcept nogil
