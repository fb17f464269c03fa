cimport cython
from libc.stdint cimport uint16_t
from libc.string cimport memset

from bitskip.picture.plane cimport Plane

cdef void copy_area(Plane target, Plane source, int width, int height) noexcept nogil


@cython.final
cdef class Samples:
    cdef Plane[3] planes
    cdef list memories
    cdef readonly tuple arrays


cdef inline void fill_row(Plane first, int count, int value) noexcept nogil:
    cdef int x
    if first.depth == 8:
        memset(first.samples, value, count)
    else:
        for x in range(count):
            (<uint16_t*>first.samples)[x] = value
