from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.macroblock_writer cimport SliceWriter
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.reconstruction.h264.picture_buffer cimport PictureBuffer
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target

cdef class PictureWriter:
    cdef readonly PictureBuffer buffer
    cdef list reference_buffers
    cdef list memory
    cdef bint abs
    cdef bint constrained
    cdef tuple chroma_offsets
    cdef References references
    cdef Scaling scaling
    cdef SliceWriter writers[2]
    cdef Macroblock* mb
    cdef Neighbours around
    cdef Residual residual
    cdef Target target
