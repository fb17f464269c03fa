from bitskip.bitstream.h264.slice_writer cimport SliceOutput
from bitskip.encoder.h264.picture_state cimport PictureState

cdef class PictureCoder:
    cdef PictureState state
    cdef SliceOutput output
    cdef list owners

    cdef const float* _by_macroblock(self, object offsets) except? NULL
