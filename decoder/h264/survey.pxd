from bitskip.bitstream.h264.macroblock cimport Macroblock

cdef struct Largest:
    int value
    int address

cdef struct Findings:
    Largest horizontal
    Largest vertical
    Largest vectors_in_two
    bint has_pcm
    bint is_used[64]  # by ref_pictures / 2

cdef void note_motion(Findings* found, const Macroblock* mb, int address) noexcept nogil
cdef void keep_larger(Largest* largest, int value, int address) noexcept nogil
cdef int reach_of(int component) noexcept nogil
