from bitskip.picture.plane cimport Plane

cdef int flatness_threshold(int qp) noexcept nogil
cdef int edge_spread(Plane place) noexcept nogil
cdef bint is_flat(Plane place, int available, int qp) noexcept nogil
