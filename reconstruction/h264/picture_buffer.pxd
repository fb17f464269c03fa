from bitskip.reconstruction.h264.samples cimport Picture
from bitskip.reconstruction.progress cimport Progress
from bitskip.picture.plane cimport Plane

cdef class PictureBuffer:
    cdef Picture picture
    cdef Picture fields[2]
    cdef Progress progress[3]
    cdef int record_count
    cdef object records
    cdef readonly tuple planes

    cpdef void reset(self) noexcept
    cpdef void publish(self, int structure=*) noexcept
    cdef Picture* view(self, int structure) noexcept nogil
    cdef void publish_lines(self, int structure, int lines) noexcept nogil

cdef void pad_lines(const Picture* picture, int first, int end) noexcept nogil

cdef void pad_sides(Plane plane, int width, int padding, int first, int end) noexcept nogil
cdef void pad_ends(const Picture* frame, int first, int end) noexcept nogil
cdef void repeat_row(Plane plane, int step, int count) noexcept nogil
cdef void repeat_sample(Plane plane, int value, int count) noexcept nogil
