cimport cython
from libc.stdint cimport uint8_t

from bitskip.bitstream.hevc.cursor cimport Cursor
from bitskip.bitstream.hevc.picture cimport CodedPicture
from bitskip.encoder.hevc.search cimport Search
from bitskip.picture.hevc.samples cimport Samples


@cython.final
cdef class PictureEncoder:
    cdef readonly CodedPicture picture
    cdef readonly Samples source, samples
    cdef object header, memory, maps
    cdef Search search
    cdef Cursor cursor

    cdef void _set_effort(self, object preset) except *
    cdef void _decide_slice(self, int end, const uint8_t* cancelled) noexcept nogil
    cdef void _decide_offsets(self) noexcept nogil
