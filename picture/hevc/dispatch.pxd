from bitskip.picture.hevc.kernels cimport Kernels

cdef void choose_kernels(Kernels* kernels, int depth) noexcept
