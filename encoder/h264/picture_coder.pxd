from bitskip.encoder.h264.slice_data cimport PictureState

cdef class PictureCoder:
    cdef PictureState state
    cdef list owners
