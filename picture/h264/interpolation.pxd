from bitskip.picture.h264.kernels cimport Kernels, Weight
from bitskip.picture.plane cimport Plane

cdef void install_interpolation(Kernels* kernels) noexcept

cdef int six_taps(int a, int b, int c, int d, int e, int f) noexcept nogil
cdef void sum_taps(int* sums, Plane source, int count, int dx, int dy) noexcept nogil
cdef void filter_once(Plane target, Plane source, int width, int height, int dx, int dy) noexcept nogil
cdef void filter_twice(Plane target, Plane source, int width, int height) noexcept nogil
cdef Plane half_samples(Plane scratch, Plane source, int width, int height, int x, int y) noexcept nogil
cdef void put_mean(Plane target, Plane a, Plane b, int width, int height) noexcept nogil
cdef void interpolate_luma(
    Plane target, Plane source, int width, int height, int fraction, bint average
) noexcept nogil
cdef void interpolate_component(
    Plane target, Plane source, int width, int height, int fraction, bint average
) noexcept nogil
cdef void interpolate_chroma(
    Plane target, Plane source, int width, int height, int fraction, bint average
) noexcept nogil
cdef void weigh(Plane target, Plane second, int width, int height, const Weight* weight) noexcept nogil
cdef void make_half_samples(const Plane* halves, Plane source, int width, int height) noexcept nogil
