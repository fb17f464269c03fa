cimport cython

from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport Picture


@cython.final
cdef class Rows:
    cdef PictureBuffer buffer
    cdef const Picture* picture
    cdef int is_mbaff
    cdef int count
    cdef int decoded  # all rows below this one are
    cdef int finished

    cdef bint is_decoded(self, int y) noexcept nogil
    cdef void finish(self) noexcept nogil
