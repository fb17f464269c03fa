from libc.stdint cimport uint8_t, uint64_t

from bitskip.picture.hevc.kernels cimport Basis
from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/simd/avx2/hevc/transform.h" nogil:
    void subtract "IF_X86(subtract_avx2)"(Plane, Plane, int, short*) noexcept
    void forward "IF_X86(forward_avx2)"(const Basis*, const short*, short*) noexcept
    uint64_t find_groups "IF_X86(find_groups_avx2)"(const short*, int, int) noexcept
    int divide_group "IF_X86(divide_group_avx2)"(
        const short*, int, const uint8_t*, int, int, int, int*
    ) noexcept
    void scale "IF_X86(scale_avx2)"(const short*, const uint8_t*, int, int, int, short*) noexcept
    void inverse "IF_X86(inverse_avx2)"(const Basis*, const short*, int, int, short*) noexcept
    void add "IF_X86(add_avx2)"(Plane, Plane, int, const short*) noexcept
