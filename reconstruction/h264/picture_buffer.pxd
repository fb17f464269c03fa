from bitskip.reconstruction.h264.samples cimport Picture
from bitskip.reconstruction.progress cimport Progress
from bitskip.picture.memory cimport Memory
from bitskip.picture.plane cimport Plane

cdef class PictureBuffer:
    cdef Picture picture
    cdef Picture fields[2]
    cdef Progress progress[3]
    cdef int record_count
    cdef Memory luma, chroma, records

    cpdef void reset(self) noexcept
    cpdef void publish(self, int structure=*) noexcept
    cdef Picture* view(self, int structure) noexcept nogil
    cdef void publish_lines(self, int structure, int lines) noexcept nogil

cdef Plane padded_plane(Memory memory, int padding_x, int padding_y, int columns, int depth) noexcept
cdef Memory padded_memory(Py_ssize_t height, int padding, int columns, int depth)
cdef void pad_lines(const Picture* picture, int first, int end) noexcept nogil

cdef void pad_sides(Plane plane, int width, int padding, int first, int end) noexcept nogil
cdef void pad_ends(const Picture* frame, int first, int end) noexcept nogil
cdef void repeat_row(Plane plane, int step, int count) noexcept nogil
cdef void repeat_sample(Plane plane, int value, int count) noexcept nogil
