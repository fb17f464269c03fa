from bitskip.picture.plane cimport Plane

cdef Plane plane_of(array, int depth)
