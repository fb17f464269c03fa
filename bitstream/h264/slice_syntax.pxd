from libc.stdint cimport int64_t

cdef struct SliceSyntax:  # what the headers say about the macroblocks of a slice
    int reference_count  # 0 in an I slice
    int depth
    bint transform_8x8_mode
    bint abs  # the ABS order; only in I slices

cdef struct BitCounts:  # by class of syntax
    int64_t header
    int64_t modes
    int64_t vectors
    int64_t residual

cdef struct SliceState:  # what one macroblock leaves for the next
    int qp  # QP'Y
    int skip_run


cdef inline int piece_count(int shape) noexcept nogil:
    # NumSubMbPart; 1 for a partition that is not divided.
    return 0x4221111 >> 4 * shape & 7
