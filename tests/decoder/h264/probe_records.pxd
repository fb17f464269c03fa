from bitskip.bitstream.h264.direct cimport Colocation
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.h264.slice_writer cimport SliceOutput
from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target

cdef class PictureWriter:
    cdef readonly PictureBuffer buffer
    cdef object picture, lists
    cdef bint abs
    cdef bint constrained
    cdef tuple chroma_offsets
    cdef References references
    cdef Scaling scaling
    cdef SliceOutput standard, in_abs_order
    cdef SliceParameters slice
    cdef Colocation colocation
    cdef Macroblock* mb
    cdef Neighbours around
    cdef Residual residual
    cdef Target target
