cimport cython

from bitskip.bitstream.hevc.motion.candidates cimport MotionField
from bitskip.picture.hevc.samples cimport Samples
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.progress cimport Progress

cdef struct Picture:  # as later pictures see it
    Plane planes[3]
    int width
    MotionField motion  # final as far as the lines are
    Progress progress


@cython.final
cdef class PictureBuffer:
    cdef Picture picture
    cdef readonly Samples samples
    cdef object motion
