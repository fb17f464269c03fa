from bitskip.bitstream.h264.abs.rewriter cimport Rewriter
from bitskip.bitstream.h264.slice_writer cimport SliceOutput
from bitskip.encoder.h264.picture_state cimport PictureState

cdef class PictureCoder:
    cdef PictureState state
    cdef SliceOutput output
    cdef Rewriter rewriter
    cdef int added_bits
    cdef readonly Py_ssize_t standard_bytes
    cdef list owners

    cdef const float* _by_macroblock(self, object offsets) except? NULL
