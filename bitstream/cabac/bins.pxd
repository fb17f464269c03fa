from libc.stdint cimport uint32_t

cdef enum:
    BIT_SHIFT = 15
    ONE_BIT = 32768  # the unit of all counts of bits

cdef int[128] BIN_COSTS  # by state, with its lowest bit set for the less probable value
cdef uint32_t[256] BIN_STEPS  # by 2 * state + value: the cost, times 256, and the next state
