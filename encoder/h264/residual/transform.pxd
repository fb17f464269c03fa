from libc.stdint cimport int32_t, uint64_t

from bitskip.picture.h264.quantiser cimport Quantiser, TransformKernels
from bitskip.picture.plane cimport Plane

cdef void subtract(Plane source, Plane prediction, int size, int32_t* error) noexcept nogil
cdef void core_4(int32_t* values, int step) noexcept nogil
cdef void core_8(int32_t* values, int step) noexcept nogil
cdef void hadamard_4(int32_t* values, int step) noexcept nogil
cdef void transform_4x4(Plane source, Plane prediction, int32_t* coefficients) noexcept nogil
cdef void transform_quadrant(Plane source, Plane prediction, int32_t* coefficients) noexcept nogil
cdef void transform_8x8(Plane source, Plane prediction, int32_t* coefficients) noexcept nogil
cdef void transform_luma_dc(int32_t* values) noexcept nogil
cdef void transform_chroma_dc(int32_t* values) noexcept nogil
cdef int level_of(const Quantiser* quantiser, int coefficient, int scale) noexcept nogil
cdef uint64_t quantise_8x8(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
cdef int quantise(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
cdef int quantise_4x4(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
cdef int nonzero_blocks(const Quantiser* quantiser, const int32_t* coefficients) noexcept nogil
cdef TransformKernels transform_kernels(int depth) noexcept
