from libc.stdint cimport uint8_t

cdef struct Code:
    uint8_t length  # 0 where there is no code
    uint8_t value

cdef enum:
    CHROMA_DC_TOKENS = 4  # the table for nC = -1
    CHROMA_DC_ZEROS = 15  # added to total_coeff for the total_zeros of chroma DC

cdef uint8_t[17] TOKEN_TABLE_OF_COUNT  # by nC
cdef Code COEFF_TOKEN[5][68]  # by table, then 4 * total_coeff + trailing_ones
cdef Code TOTAL_ZEROS[19][16]  # by total_coeff, then total_zeros
cdef Code RUN_BEFORE[8][16]  # by min(zerosLeft, 7), then run_before

cdef void _fill(Code* table, str codes)
