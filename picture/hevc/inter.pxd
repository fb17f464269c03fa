from libc.stdint cimport int8_t

from bitskip.picture.hevc.kernels cimport Interpolation, Kernels, Weighting
from bitskip.picture.plane cimport Plane

cdef void filter_rows(
    Plane source, const int8_t* taps, int count, int width, int height, short* filtered
) noexcept nogil
cdef void interpolate(
    Plane target,
    Plane source,
    const int8_t* across,
    const int8_t* down,
    int count,
    const Interpolation* block,
    short* kept,
) noexcept nogil
cdef void interpolate_luma(
    const Plane* targets, const Plane* sources, const Interpolation* block, short* kept
) noexcept nogil
cdef void interpolate_chroma(
    const Plane* targets, const Plane* sources, const Interpolation* block, short* kept
) noexcept nogil
cdef void average(Plane target, Plane first, Plane second, int width, int height) noexcept nogil
cdef void weigh(
    Plane target, const short* first, const short* second, int width, int height, const Weighting* weighting
) noexcept nogil
cdef void install_inter(Kernels* kernels) noexcept
