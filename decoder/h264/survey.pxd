from bitskip.bitstream.h264.macroblock cimport Macroblock

cdef struct Largest:
    int value
    int address

cdef void keep_larger(Largest* largest, int value, int address) noexcept nogil
cdef int reach_of(int component) noexcept nogil
cdef int vector_count(const Macroblock* mb) noexcept nogil
