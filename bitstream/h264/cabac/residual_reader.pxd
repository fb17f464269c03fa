from libc.stdint cimport int32_t, uint8_t, uint32_t

from bitskip.bitstream.cabac.decoding cimport ArithmeticDecoder
from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser

cdef enum:  # Table 9-42: ctxBlockCat
    LUMA_DC, LUMA_AC, LUMA_4X4, CHROMA_DC, CHROMA_AC, LUMA_8X8

cdef enum:
    CODED_FLAG = 85

cdef enum:  # sets of blocks, as bits of coded_blocks
    LUMA_FIRST_COLUMN = 0x1111
    LUMA_LATER_COLUMNS = 0xEEEE
    LUMA_FIRST_ROW = 0x000F
    LUMA_LATER_ROWS = 0xFFF0
    CHROMA_FIRST_COLUMN = 0x550000
    CHROMA_SECOND_COLUMN = 0xAA0000
    CHROMA_FIRST_ROW = 0x330000
    CHROMA_SECOND_ROW = 0xCC0000
    DC_BLOCKS = 0x7000000
    ALL_BLOCKS = 0x7FFFFFF

cdef struct Outside:  # the coded_block_flags next to the macroblock, each at the bit of the block it touches
    uint32_t left
    uint32_t top

cdef int[6] BLOCK_SIZES
cdef int[6] SIGNIFICANT_CONTEXTS
cdef int[6] LAST_CONTEXTS
cdef int[6] LEVEL_CONTEXTS
cdef uint8_t[63] SIGNIFICANT_8X8
cdef uint8_t[63] LAST_8X8
cdef uint8_t[8] FIRST_BIN_CONTEXTS
cdef uint8_t[8] LATER_BIN_CONTEXTS
cdef uint8_t[8] AFTER_ONE
cdef uint8_t[8] AFTER_MORE

cdef void read_cabac_residual(SliceParser* parser) noexcept nogil
cdef uint32_t flags_of(const Macroblock* mb, const Macroblock* other, bint available) noexcept nogil
cdef void read_flagged_block(
    SliceParser* parser, Outside outside, int category, int block, int32_t* levels, const uint8_t* scan
) noexcept nogil
cdef int read_block(SliceParser* parser, int category, int32_t* levels, const uint8_t* scan) noexcept nogil
cdef int traced(SliceParser* parser, const ArithmeticDecoder* engine, const char* name, int value) noexcept nogil
cdef int read_places(
    SliceParser* parser, ArithmeticDecoder* engine, int category, bint is_8x8, uint8_t* places
) noexcept nogil
