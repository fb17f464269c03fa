from libc.stdint cimport int32_t, uint8_t, uint64_t

from bitskip.bitstream.h264.cavlc.tables cimport Code
from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.bitstream.reader cimport BitReader

cdef enum:
    MAX_ZEROS = 16
    TOKEN_BITS = 5  # the most bits that follow the first 1 of a code
    RUN_BITS = 2
    MAX_LEVEL_PREFIX = 25

cdef struct Symbol:
    uint8_t length  # 0 where no code matches
    uint8_t value

# Indexed by the number of leading zeros and the bits after the first 1.
cdef Symbol TOKEN_LOOKUP[6][17 << 5]
cdef Symbol ZEROS_LOOKUP[26][17 << 2]
cdef Symbol RUN_LOOKUP[8][17 << 2]

cdef void read_cavlc_residual(SliceParser* parser) noexcept nogil
cdef void invert(Symbol* lookup, int bits, const Code* codes, int count) noexcept nogil
cdef Symbol look_up(const Symbol* lookup, int count, uint64_t bits) noexcept nogil
cdef int read_token(BitReader* reader, int table, int size) noexcept nogil
cdef int read_escaped_level(SliceParser* parser, int suffix_length) noexcept nogil
cdef void read_levels(SliceParser* parser, int32_t* values, int total, int trailing_ones) noexcept nogil
cdef void read_block(SliceParser* parser, int32_t* levels, const uint8_t* scan, int size, int token) noexcept nogil
