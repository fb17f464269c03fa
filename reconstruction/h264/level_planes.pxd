from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Levels, Macroblock, Residual

# Fills 256 values for luma, then `8 * chroma_rows` for Cb and as many for Cr, each in raster order.
cdef void place_levels(Levels values, const Macroblock* mb, const Residual* residual, int chroma_rows) noexcept nogil

cdef void place_block(Levels values, int stride, const int32_t* levels, int size) noexcept nogil
