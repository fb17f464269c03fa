from libc.stdint cimport uint8_t

from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.plane cimport Plane

cdef enum:
    HALF_MARGIN = 16


cdef class HalfPicture:
    cdef readonly int width_in_mbs, height_in_mbs
    cdef Plane phases[4]
    cdef int* intra_costs
    cdef readonly object memory
    cdef object cost_memory

    cdef void measure_intra(self) noexcept nogil

cdef void halve_rows(
    uint8_t* even, uint8_t* odd, const uint8_t* upper, const uint8_t* lower, int width
) noexcept nogil
cdef void halve_deep_rows(uint8_t* even, uint8_t* odd, Plane rows, int width) noexcept nogil
cdef void pad_half(Plane plane, int width, int height) noexcept nogil
cdef int intra_cost(const Distortion* table, Plane block) noexcept nogil


cdef inline uint8_t* half_samples(const Plane* phases, int x, int y) noexcept nogil:
    # The block that starts at a sample of the whole picture.
    cdef const Plane* phase = phases + 2 * (y & 1) + (x & 1)
    return phase.samples + (y >> 1) * phase.stride + (x >> 1)
