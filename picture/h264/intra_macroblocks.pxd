from bitskip.picture.h264.kernels cimport Kernels
from bitskip.picture.plane cimport Plane

cdef void install_intra_macroblocks(Kernels* kernels) noexcept
cdef void predict_any_chroma(Plane target, Plane place, int height, int mode, int available) noexcept nogil

cdef void predict_straight(Plane target, Plane place, int width, int height, bint vertical) noexcept nogil
cdef void predict_mean(Plane target, Plane place, int left, int top, int log2_size, int sides) noexcept nogil
cdef int plane_slope(Plane place, int dx, int dy, int size) noexcept nogil
cdef void predict_plane(Plane target, Plane place, int width, int height) noexcept nogil
cdef void predict_16x16(Plane target, Plane place, int mode, int available) noexcept nogil
cdef void predict_chroma_dc(Plane target, Plane place, int height, int available) noexcept nogil
cdef void predict_component(Plane target, Plane place, int height, int mode, int available) noexcept nogil
cdef void predict_chroma(Plane target, Plane place, int mode, int available) noexcept nogil
