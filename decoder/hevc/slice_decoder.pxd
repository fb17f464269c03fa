cimport cython

from bitskip.bitstream.hevc.parser cimport Parser
from bitskip.bitstream.hevc.picture cimport CodedPicture
from bitskip.bitstream.trace cimport Trace
from bitskip.reconstruction.hevc.reconstruct cimport Canvas
from bitskip.picture.hevc.samples cimport Samples


@cython.final
cdef class SliceDecoder:
    cdef readonly CodedPicture picture
    cdef readonly Samples samples
    cdef readonly dict arrays
    cdef readonly object substream_starts
    cdef readonly int substreams
    cdef object factors
    cdef Parser parser
    cdef Canvas canvas

    cdef void _install_taps(self, object wanted) except *
    cdef bint _decode_tree_unit(self, int stop_bit) noexcept nogil
    cdef void _decode_segment(self, int stop_bit, int* starts) noexcept nogil
