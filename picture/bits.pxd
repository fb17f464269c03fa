from libc.stdint cimport uint64_t

cdef extern from "bitskip/picture/bits.h" nogil:
    int highest_bit(uint64_t value)
    int lowest_bit(uint64_t value)
    uint64_t big_endian_64(uint64_t value)
