from libc.stdint cimport int8_t

from bitskip.picture.hevc.kernels cimport Tally
from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/simd/avx2/hevc/sao.h" nogil:
    void offset_bands "IF_X86(offset_bands_avx2)"(Plane, Plane, int, int, int, const int8_t*) noexcept
    void offset_edges "IF_X86(offset_edges_avx2)"(Plane, Plane, int, int, int, const int8_t*) noexcept
    void tally_edges "IF_X86(tally_edges_avx2)"(Plane, Plane, int, int, int, Tally*) noexcept
