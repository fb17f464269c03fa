from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.plane cimport Plane

cdef void shrink_row(unsigned char* row, Plane luma, int width) noexcept nogil
cdef int detail(const Distortion* table, Plane block) noexcept nogil
cdef int best_match(const Distortion* table, Plane block, Plane place, int* start) noexcept nogil
cdef Plane plane_of(array) except *
