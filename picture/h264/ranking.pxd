from libc.stdint cimport uint16_t

from bitskip.picture.h264.kernels cimport Kernels
from bitskip.picture.plane cimport Plane

cdef enum:
    NO_KEY = 0xFFFF  # of a mode that is not allowed, or is listed or merged

cdef void install_ranking(Kernels* kernels) noexcept

cdef int lg(int value) noexcept nogil
cdef void add_cell(int* energies, Plane cell) noexcept nogil
cdef int weigh_modes(uint16_t* keys, Plane place, int available, int floor, int size) noexcept nogil
cdef int weigh_modes_4x4(uint16_t* keys, Plane place, int available, int floor) noexcept nogil
cdef int weigh_modes_8x8(uint16_t* keys, Plane place, int available, int floor) noexcept nogil
cdef int merge_modes(uint16_t* keys, Plane blocks, int mode, int limit) noexcept nogil
