cimport cython

from bitskip.bitstream.hevc.parse.parser cimport Parser
from bitskip.bitstream.hevc.picture cimport CodedPicture
from bitskip.bitstream.hevc.record cimport Square
from bitskip.decoder.hevc.block_export cimport BlockExport
from bitskip.reconstruction.hevc.canvas cimport Canvas
from bitskip.reconstruction.hevc.inter cimport References
from bitskip.reconstruction.hevc.picture_buffer cimport Picture


@cython.final
cdef class SliceDecoder:
    cdef readonly CodedPicture coded
    cdef Parser parser
    cdef Canvas canvas
    cdef References references
    cdef Picture* picture
    cdef Picture* collocated
    cdef BlockExport export
    cdef object memory, starts
    cdef int substreams, whole_units, deblocked_lines, finished_rows

    cdef void _take_header(self, object job, object segment) except *
    cdef void _decode_segment(self, int stop_bit, int limit, int* starts) noexcept nogil
    cdef bint _decode_tree_unit(self, int stop_bit) noexcept nogil
    cdef void _reconstruct(self, Square tree, int address) noexcept nogil
    cdef void _filter_whole_rows(self) noexcept nogil
    cdef void _filter(self, int lines) noexcept nogil
