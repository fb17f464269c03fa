from libc.stdint cimport uint8_t

from bitskip.picture.hevc.kernels cimport EdgeLimits, Kernels
from bitskip.picture.plane cimport Plane

cdef uint8_t[52] BETAS
cdef uint8_t[54] TCS

cdef int curvature(const uint8_t* side, int away) noexcept nogil
cdef bint is_smooth(const uint8_t* q, int across, EdgeLimits limits) noexcept nogil
cdef void filter_strongly(uint8_t* side, int away, int near, int far, int tc) noexcept nogil
cdef void filter_weakly(uint8_t* side, int away, int delta, int tc, bint two_samples) noexcept nogil
cdef void filter_luma_segment(uint8_t* first, int across, int along, EdgeLimits limits) noexcept nogil
cdef void filter_chroma_segment(uint8_t* first, int across, int along, EdgeLimits limits) noexcept nogil
cdef void luma_columns(Plane first, const EdgeLimits* limits, int count) noexcept nogil
cdef void luma_rows(Plane first, const EdgeLimits* limits, int count) noexcept nogil
cdef void chroma_columns(Plane first, const EdgeLimits* limits, int count) noexcept nogil
cdef void chroma_rows(Plane first, const EdgeLimits* limits, int count) noexcept nogil
cdef void install_deblock(Kernels* kernels, bint simd) noexcept
