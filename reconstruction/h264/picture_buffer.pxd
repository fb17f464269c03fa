from bitskip.reconstruction.h264.samples cimport Picture
from bitskip.reconstruction.progress cimport Progress
from bitskip.picture.plane cimport Plane

cdef class PictureBuffer:
    cdef Picture picture
    cdef Progress progress
    cdef object memory
    cdef object records
    cdef readonly tuple planes

    cpdef void reset(self) noexcept
    cpdef void publish(self) noexcept

cdef void pad_lines(const Picture* picture, int first, int end) noexcept nogil

cdef void pad_plane(Plane plane, int width, int height, int padding, int first, int end) noexcept nogil
cdef void repeat_sample(Plane plane, int value, int count) noexcept nogil
