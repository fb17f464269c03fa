from libc.stdint cimport int8_t

from bitskip.picture.hevc.kernels cimport Kernels, Tally
from bitskip.picture.plane cimport Plane, sample_shift

cdef int edge_category(Plane centre, int step) noexcept nogil
cdef void offset_bands(
    Plane target, Plane source, int width, int height, int band, const int8_t* offsets
) noexcept nogil
cdef void offset_edges(
    Plane target, Plane source, int width, int height, int step, const int8_t* offsets
) noexcept nogil
cdef void tally_edges(
    Plane original, Plane decoded, int width, int height, int step, Tally* tallies
) noexcept nogil
cdef void install_sao(Kernels* kernels) noexcept


cdef inline int edge_step_x(int edge_class) noexcept nogil:
    # Table 8-13: a sample's two neighbours lie one step before it and one after.
    return 0 if edge_class == 1 else -1 if edge_class == 3 else 1


cdef inline int edge_step_y(int edge_class) noexcept nogil:
    return edge_class != 0


cdef inline int edge_step(Plane plane, int edge_class) noexcept nogil:
    return edge_step_y(edge_class) * (plane.stride >> sample_shift(plane.depth)) + edge_step_x(edge_class)


cdef inline int largest_offset(int depth) noexcept nogil:
    # 7.4.9.3, up to 10 bits.
    return (1 << (depth - 5)) - 1
