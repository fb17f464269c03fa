from bitskip.decoder.h264.samples cimport Picture

cdef void publish_lines(const Picture* picture, int lines) noexcept nogil
cdef void await_lines(const Picture* picture, int lines) noexcept nogil
