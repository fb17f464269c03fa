from libc.stdint cimport uint8_t

from bitskip.picture.hevc.kernels cimport Kernels

cdef enum:  # how a block's residual becomes coefficients
    COSINE, SINE, SKIP, BYPASS

cdef uint8_t[1024] FLAT_FACTORS
cdef uint8_t[6] LEVEL_SCALES
cdef uint8_t[14] CHROMA_QPS

cdef void transform_residual(
    const Kernels* kernels, const short* residual, int log2, int depth, int transform, short* coefficients
) noexcept nogil
cdef void restore_residual(
    const Kernels* kernels,
    const short* levels,
    int log2,
    int depth,
    int transform,
    int qp,
    const uint8_t* factors,
    short* residual,
) noexcept nogil


cdef inline int qp_offset(int depth) noexcept nogil:
    # QpBdOffset.
    return 6 * (depth - 8)


cdef inline int transform_of(bint is_intra_luma, int log2, bint skipped) noexcept nogil:
    return SKIP if skipped else SINE if is_intra_luma and log2 == 2 else COSINE


cdef inline int chroma_qp(int index) noexcept nogil:
    # Table 8-10.
    return index if index < 30 else index - 6 if index > 43 else CHROMA_QPS[index - 30]
