from libc.stdint cimport uint8_t, uint64_t

from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.plane cimport Plane

cdef const Distortion* distortion_for(int depth) noexcept nogil

cdef int area_sad(Plane a, Plane b, int width, int height) noexcept nogil
cdef void hadamard(int* values, int count) noexcept nogil
cdef int hadamard_sum(Plane a, Plane b, int size) noexcept nogil
cdef int plain_sad(Plane a, Plane b, int shape) noexcept nogil
cdef int plain_satd(Plane a, Plane b, int shape) noexcept nogil
cdef int plain_ssd(Plane a, Plane b, int shape) noexcept nogil
cdef void plain_sad_four(Plane source, uint8_t** candidates, int stride, int* sads, int shape) noexcept nogil
cdef void plain_copy(Plane target, Plane source, int shape) noexcept nogil
cdef void plain_average(Plane target, Plane a, Plane b, int shape) noexcept nogil
cdef int plain_satd_of_mean(Plane source, uint8_t* a, uint8_t* b, int stride, int shape) noexcept nogil
cdef int plain_satd_8x8(Plane a, Plane b) noexcept nogil
cdef uint64_t plain_plane_ssd(Plane a, Plane b, int width, int height) noexcept nogil
cdef void install_plain(Distortion* table) noexcept
cdef void make_tables() noexcept
