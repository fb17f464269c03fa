from libc.stdint cimport uint8_t, uint32_t, uint64_t

cdef uint32_t[128] LPS_RANGES
cdef uint8_t[256] NEXT_STATES

cdef enum:
    POINT = 54  # the decoder keeps its nine bits this far up in a word, above those that it reads ahead

cdef uint64_t[512] RAISED_LPS_RANGES  # by state and qCodIRangeIdx
