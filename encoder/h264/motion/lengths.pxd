from libc.stdint cimport uint8_t

cdef enum:
    LONGEST_DIFFERENCE = 16384  # between two vectors, in quarter samples

cdef uint8_t[2 * LONGEST_DIFFERENCE + 1] LENGTHS

cdef void tabulate() noexcept
