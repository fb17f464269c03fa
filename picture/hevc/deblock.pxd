from libc.stdint cimport uint8_t

from bitskip.picture.hevc.kernels cimport EdgeLimits, Kernels
from bitskip.picture.plane cimport Plane

cdef uint8_t[52] BETAS
cdef uint8_t[54] TCS

cdef struct Line:  # across an edge, from the edge outwards
    int p[4]
    int q[4]

cdef Line read_line(Plane edge, bint horizontal, int index, int reach) noexcept nogil
cdef void write_line(
    Plane edge, bint horizontal, int index, int reach, const Line* line, EdgeLimits limits
) noexcept nogil
cdef int curvature(const int* side) noexcept nogil
cdef bint is_smooth(const Line* line, int beta, int tc) noexcept nogil
cdef void filter_strongly(int* side, int near, int far, int tc) noexcept nogil
cdef void filter_weakly(int* side, int delta, int tc, bint two_samples) noexcept nogil
cdef void filter_luma_segment(Plane edge, bint horizontal, int first, EdgeLimits limits) noexcept nogil
cdef void filter_chroma_segment(Plane edge, bint horizontal, int first, EdgeLimits limits) noexcept nogil
cdef void luma_columns(Plane edge, const EdgeLimits* limits) noexcept nogil
cdef void luma_rows(Plane edge, const EdgeLimits* limits) noexcept nogil
cdef void chroma_columns(Plane cb, Plane cr, const EdgeLimits* limits) noexcept nogil
cdef void chroma_rows(Plane cb, Plane cr, const EdgeLimits* limits) noexcept nogil
cdef void install_deblock(Kernels* kernels) noexcept
