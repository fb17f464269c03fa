from libc.stdint cimport uint8_t, uint32_t

cdef uint32_t[128] LPS_RANGES
cdef uint8_t[256] NEXT_STATES
