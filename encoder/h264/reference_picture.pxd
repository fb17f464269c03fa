from bitskip.decoder.h264.picture_buffer cimport PictureBuffer
from bitskip.decoder.h264.samples cimport Picture
from bitskip.picture.plane cimport Plane

cdef class ReferencePicture:
    cdef readonly PictureBuffer buffer
    cdef Plane halves[4]
    cdef object memory  # of the half samples, or None

cdef void complete_row(const Picture* picture, const Plane* halves, int y) noexcept nogil
