from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.residual_blocks cimport LUMA_DC, Block, predicted_count

cdef struct Code:
    uint8_t length  # 0 where there is no code
    uint8_t value

cdef enum:
    CHROMA_DC_TOKENS = 4  # the table for nC = -1
    CHROMA_422_DC_TOKENS = 5  # nC = -2
    CHROMA_DC_ZEROS = 15  # added to total_coeff for the total_zeros of chroma DC
    CHROMA_422_DC_ZEROS = 18

cdef uint8_t[17] TOKEN_TABLE_OF_COUNT  # by nC
cdef Code COEFF_TOKEN[6][68]  # by table, then 4 * total_coeff + trailing_ones
cdef Code TOTAL_ZEROS[26][16]  # by total_coeff, then total_zeros
cdef Code RUN_BEFORE[8][16]  # by min(zerosLeft, 7), then run_before

cdef void _fill(Code* table, str codes)


cdef inline int token_table(const Macroblock* mb, const Neighbours* around, const Block* block) noexcept nogil:
    if block.size <= 8:
        return CHROMA_DC_TOKENS if block.size == 4 else CHROMA_422_DC_TOKENS
    if block.category == LUMA_DC:  # it has the neighbours of the first 4x4 block, which is the next step
        block += 1
    return TOKEN_TABLE_OF_COUNT[predicted_count(mb, around, block)]


cdef inline int zeros_row(int total_coeff, int size) noexcept nogil:
    if size > 8:
        return total_coeff
    return total_coeff + (CHROMA_DC_ZEROS if size == 4 else CHROMA_422_DC_ZEROS)
