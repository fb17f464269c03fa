from bitskip.picture.hevc.kernels cimport EdgeLimits
from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/simd/avx2/hevc/deblock.h" nogil:
    void luma_columns "IF_X86(luma_columns_avx2)"(Plane, const EdgeLimits*, int) noexcept
    void luma_rows "IF_X86(luma_rows_avx2)"(Plane, const EdgeLimits*, int) noexcept
    void chroma_columns "IF_X86(chroma_columns_avx2)"(Plane, const EdgeLimits*, int) noexcept
    void chroma_rows "IF_X86(chroma_rows_avx2)"(Plane, const EdgeLimits*, int) noexcept
