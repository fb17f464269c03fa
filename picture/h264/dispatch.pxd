from bitskip.picture.h264.kernels cimport Kernels

cdef const Kernels* kernels_for(int depth) noexcept nogil

cdef void make_tables() noexcept
