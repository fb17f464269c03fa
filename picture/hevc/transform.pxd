from libc.stdint cimport uint8_t, uint64_t

from bitskip.picture.hevc.kernels cimport Basis, Kernels
from bitskip.picture.plane cimport Plane

cdef Basis[5] BASES  # the DST, then the DCTs from 4x4 to 32x32

cdef int cosine(int step) noexcept
cdef void fill_basis(Basis* basis, int log2, bint is_sine) noexcept
cdef void subtract(Plane source, Plane prediction, int log2, short* residual) noexcept nogil
cdef void multiply(
    const short* a, const short* b, int size, int terms, int shift, short* product
) noexcept nogil
cdef void forward(const Basis* basis, const short* residual, int depth, short* coefficients) noexcept nogil
cdef uint64_t find_groups(const short* values, int log2, int limit) noexcept nogil
cdef int divide_group(
    const short* coefficients, int log2, const uint8_t* places, int scale, int shift, int limit, int* quotients
) noexcept nogil
cdef void scale(
    const short* levels, const uint8_t* factors, int count, int step, int shift, short* coefficients
) noexcept nogil
cdef void inverse(
    const Basis* basis, const short* coefficients, int width, int height, int depth, short* residual
) noexcept nogil
cdef void add(Plane target, Plane prediction, int log2, const short* residual) noexcept nogil
cdef void install_transform(Kernels* kernels) noexcept
