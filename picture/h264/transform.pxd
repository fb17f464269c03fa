from libc.stdint cimport int32_t

from bitskip.picture.h264.kernels cimport Kernels, Scale
from bitskip.picture.plane cimport Plane

cdef void install_transform(Kernels* kernels) noexcept
cdef void scale_luma_dc(int32_t* dc, const int32_t* levels, Scale scale) noexcept nogil
cdef void scale_chroma_dc(int32_t* dc, const int32_t* levels, Scale scale) noexcept nogil

cdef int32_t scaled(int32_t level, int32_t factor, int up, int down) noexcept nogil
cdef void hadamard_4(int32_t* values, int start, int step) noexcept nogil
cdef void inverse_4(int32_t* values, int start, int step) noexcept nogil
cdef void inverse_8(int32_t* values, int start, int step) noexcept nogil
cdef void add_rounded(Plane block, const int32_t* values, int size) noexcept nogil
cdef void add_4x4_with_dc(Plane block, const int32_t* levels, Scale scale, int32_t dc) noexcept nogil
cdef void add_dc(Plane block, int32_t dc) noexcept nogil
cdef void add_square(
    Plane area, int across, const int32_t* levels, Scale scale, int coded, const int32_t* dc
) noexcept nogil
cdef void add_4x4(Plane block, const int32_t* levels, Scale scale) noexcept nogil
cdef void add_8x8(Plane block, const int32_t* levels, Scale scale) noexcept nogil
cdef void add_4x4_blocks(Plane area, const int32_t* levels, Scale scale, int coded) noexcept nogil
cdef void add_16x16(
    Plane area, const int32_t* levels, Scale scale, int coded, const int32_t* dc
) noexcept nogil
cdef void add_chroma(
    Plane area, const int32_t* levels, Scale scale, int coded, const int32_t* dc
) noexcept nogil
