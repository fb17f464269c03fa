from libc.stdint cimport uint64_t

from bitskip.picture.hevc.kernels cimport References, Sides, TileCosts
from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/simd/avx2/hevc/ranking.h" nogil:
    void smooth "IF_X86(smooth_avx2)"(References*, int) noexcept
    void predict "IF_X86(predict_avx2)"(Plane, const Sides*, int, int, int) noexcept
    void rate_modes "IF_X86(rate_modes_avx2)"(
        Plane, const References*, int, int, uint64_t, TileCosts*
    ) noexcept
