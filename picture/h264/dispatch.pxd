from bitskip.picture.h264.kernels cimport Kernels

cdef const Kernels* kernels_for(int depth) noexcept nogil

cdef void install(Kernels* kernels, bint simd) noexcept
cdef void install_deep(Kernels* kernels) noexcept
