from bitskip.picture.simd.table cimport SimdKernels

cdef enum:
    VARIANTS = 6  # of a table of kernels: each instruction set at 8 bits, and at 9 or 10

ctypedef void* Table  # any struct of function pointers
ctypedef const void* Overrides
ctypedef const SimdKernels* SimdTables

cdef int variant_for(int depth) noexcept nogil
cdef const SimdKernels* simd_kernels(int variant) noexcept nogil
cdef void override(void* table, const void* overrides, size_t size) noexcept nogil
