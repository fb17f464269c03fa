from bitskip.picture.h264.kernels cimport Kernels, TapTables
from bitskip.picture.plane cimport Plane

cdef enum:  # a tap is its kind plus its index along the edge
    ONE = 0
    TWO = 32
    THREE = 64
    MEAN = 96

cdef TapTables TAPS

cdef void install_intra_blocks(Kernels* kernels) noexcept

cdef void gather_edge(int* edge, Plane place, int size, int available) noexcept nogil
cdef void smooth_edge(int* edge, int available) noexcept nogil
cdef int edge_mean(const int* edge, int size, int available, int depth) noexcept nogil
cdef void make_taps(int* taps, Plane place, int size, int available) noexcept nogil
cdef void spread_taps(Plane target, const int* taps, int size, int mode) noexcept nogil
cdef void predict_all(void* predictions, Plane place, int size, int available) noexcept nogil
cdef void predict_4x4(Plane target, Plane place, int mode, int available) noexcept nogil
cdef void predict_8x8(Plane target, Plane place, int mode, int available) noexcept nogil
cdef void predict_all_4x4(void* predictions, Plane place, int available) noexcept nogil
cdef void predict_all_8x8(void* predictions, Plane place, int available) noexcept nogil
cdef void satd_all_4x4(Plane source, void* predictions, int* satds) noexcept nogil
