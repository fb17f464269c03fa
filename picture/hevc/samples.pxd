cimport cython

from bitskip.picture.plane cimport Plane

cdef void copy_area(Plane target, Plane source, int width, int height) noexcept nogil


@cython.final
cdef class Samples:
    cdef Plane[3] planes
    cdef readonly tuple arrays
