from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.residual_blocks cimport Block
from bitskip.bitstream.h264.writing cimport SliceWriter

cdef void write_cabac_residual(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const Residual* residual
) noexcept nogil
cdef void put_block(SliceWriter* writer, const Block* block, const int32_t* levels) noexcept nogil
