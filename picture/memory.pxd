from libc.stdint cimport uint8_t

from bitskip.picture.plane cimport Plane

cdef void* address_of(object array) except NULL

cdef class Memory:
    cdef void* block
    cdef uint8_t* start
    cdef size_t size

    cdef object stored(self, Plane plane, int width, int height, object lender)
