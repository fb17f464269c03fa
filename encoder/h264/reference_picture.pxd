from bitskip.encoder.h264.context cimport Quarters
from bitskip.encoder.h264.prior_distortion cimport PriorDistortion
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport Picture

cdef class ReferencePicture:
    cdef readonly PictureBuffer buffer
    cdef Plane halves[3]  # the samples b, h and j of figure 8-4
    cdef Quarters quarters
    cdef PriorDistortion* priors  # one for each macroblock
    cdef object prior_memory
    cdef object memory  # of the half samples, or None

cdef int complete_row(const Picture* picture, const Plane* halves, int y) noexcept nogil
cdef void fill_halves(const Picture* picture, const Plane* halves, int first, int end) noexcept nogil
