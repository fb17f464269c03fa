from libc.stdint cimport int32_t

from bitskip.picture.h264.kernels cimport Kernels, MotionField, Scale
from bitskip.picture.plane cimport Plane

cdef void* address_of(array) except NULL
cdef Plane plane_of(array)
cdef MotionField motion_of(pair)
