from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.plane cimport Plane

cdef double block_variance(const Distortion* table, Plane block) noexcept nogil
