from bitskip.picture.plane cimport Plane

cdef int sixteenths_of_qstep(int qp) noexcept nogil
cdef int flatness_threshold(int qp) noexcept nogil
cdef int edge_spread(Plane place) noexcept nogil
cdef bint is_flat(Plane place, int available, int qp) noexcept nogil
cdef int busyness(Plane place, int available, int qp) noexcept nogil
