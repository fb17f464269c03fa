from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters

cdef enum:  # the lists that a partition uses, as bits
    DIRECT, L0, L1, BI

cdef enum:
    PCM_TYPE = 25  # counted from the first intra type
    PCM_PATTERN = 47
    P_8X8_REF0_TYPE = 4
    B_8X8_TYPE = 22

cdef int[3] FIRST_INTRA_TYPES
cdef uint8_t[23] B_SHAPES
cdef uint8_t[23] B_FIRST_LISTS
cdef uint8_t[23] B_SECOND_LISTS
cdef uint8_t[13] B_SUB_SHAPES
cdef uint8_t[13] B_SUB_LISTS
cdef uint8_t B_TYPES[4][4][4]  # by shape and the lists of the first and the last quadrant
cdef uint8_t B_SUB_TYPES[7][4]  # by shape and lists

cdef int macroblock_type(const SliceParameters* slice, const Macroblock* mb) noexcept nogil
cdef int sub_macroblock_type(const SliceParameters* slice, const Macroblock* mb, int quadrant) noexcept nogil
cdef int vector_count(const Macroblock* mb) noexcept nogil


cdef inline int lists_of(const Macroblock* mb, int quadrant) noexcept nogil:
    if mb.direct_quadrants >> quadrant & 1:
        return DIRECT
    return (L0 if mb.ref_idx[0][quadrant] >= 0 else 0) | (L1 if mb.ref_idx[1][quadrant] >= 0 else 0)
