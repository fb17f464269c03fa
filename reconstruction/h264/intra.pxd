from libc.stdint cimport uint8_t, uint16_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport Scaling, Target
from bitskip.picture.h264.partial_availability cimport AVAILABILITY_COUNT
from bitskip.picture.plane cimport Plane

# What is available to a block, by what is available to its macroblock and by the block's raster index.
cdef uint8_t AVAILABLE_4X4[AVAILABILITY_COUNT][16]
cdef uint8_t AVAILABLE_8X8[AVAILABILITY_COUNT][4]

# `available` is the macroblock's. They return false for a mode that needs samples that are not available.
cdef bint reconstruct_intra(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual, int available
) noexcept nogil
cdef bint reconstruct_intra_4x4(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual, int available, int block
) noexcept nogil
cdef bint reconstruct_intra_chroma(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual, int available
) noexcept nogil

cdef bint reconstruct_intra_8x8(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual, int available, int quadrant
) noexcept nogil
cdef void predict_chroma(Plane prediction, const Target* target, int mode, int available) noexcept nogil
cdef bint allows(int modes, unsigned mode) noexcept nogil
cdef void put_samples(Plane block, const uint16_t* samples, int width, int height) noexcept nogil
cdef int side_of(int x, int y, int across) noexcept
cdef int available_to_block(int available, int x, int y, int across) noexcept
