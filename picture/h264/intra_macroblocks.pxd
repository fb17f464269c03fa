from bitskip.picture.h264.kernels cimport Kernels
from bitskip.picture.plane cimport Plane

cdef void install_intra_macroblocks(Kernels* kernels, bint simd) noexcept

cdef void predict_straight(Plane target, Plane place, int size, bint vertical) noexcept nogil
cdef void predict_mean(Plane target, Plane place, int left, int top, int log2_size, int sides) noexcept nogil
cdef void predict_plane(Plane target, Plane place, int size) noexcept nogil
cdef void predict_16x16(Plane target, Plane place, int mode, int available) noexcept nogil
cdef void predict_chroma_dc(Plane target, Plane place, int available) noexcept nogil
cdef void predict_component(Plane target, Plane place, int mode, int available) noexcept nogil
cdef void predict_chroma(Plane target, Plane place, int mode, int available) noexcept nogil
