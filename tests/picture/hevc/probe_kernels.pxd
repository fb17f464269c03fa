from bitskip.picture.hevc.kernels cimport Kernels
from bitskip.picture.plane cimport Plane

cdef Kernels kernels()
cdef Plane plane_of(object array) except *
cdef short* words(object array) except NULL
