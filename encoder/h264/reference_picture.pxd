from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport Picture
from bitskip.encoder.h264.site cimport Quarters
from bitskip.picture.plane cimport Plane

cdef class ReferencePicture:
    cdef readonly PictureBuffer buffer
    cdef Plane halves[3]  # the samples b, h and j of figure 8-4
    cdef Quarters quarters
    cdef object floors  # the memory of a Floor for each macroblock
    cdef object memory  # of the half samples, or None

cdef void complete_row(const Picture* picture, const Plane* halves, int y) noexcept nogil
