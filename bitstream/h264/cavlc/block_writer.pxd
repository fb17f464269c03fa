from libc.stdint cimport int32_t, uint8_t

from bitskip.bitstream.writer cimport BitWriter

cdef struct LevelCode:
    int length
    int value

cdef struct Runs:  # what follows from the positions of a block's levels alone
    uint8_t total_coeff
    uint8_t bits  # of all run_before elements

cdef enum:
    TABULATED_LEVELS = 64

cdef Runs RUNS[65536]
cdef uint8_t LEVEL_LENGTHS[7][TABULATED_LEVELS]  # by suffixLength, from 1, and magnitude
cdef uint8_t NEXT_SUFFIX_LENGTHS[7][TABULATED_LEVELS]

cdef LevelCode level_code(int code, int suffix_length) noexcept nogil
cdef int code_of_level(int level) noexcept nogil
cdef int next_suffix_length(int suffix_length, int level) noexcept nogil
cdef int significant_levels(const int32_t* levels, const uint8_t* scan, int size) noexcept nogil
cdef void write_block(
    BitWriter* writer, const int32_t* levels, const uint8_t* scan, int size, int significant, int table
) noexcept nogil
cdef int block_bits(const int32_t* levels, const uint8_t* scan, int size, int significant, int table) noexcept nogil
cdef void tabulate_runs(int last, int previous) noexcept
cdef void tabulate() noexcept
