cimport cython
from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.reconstruction.h264.samples cimport Picture, References, Scaling, Target

cdef enum:  # in the order of PLANE_TYPES
    COEFFICIENTS, PREDICTION, RESIDUAL, UNFILTERED


@cython.final
cdef class BlockExport:
    cdef const Picture* picture
    cdef void* planes[4][3]
    cdef bint wants_planes
    cdef int32_t* bit_counts  # by macroblock
    cdef object names, owner, counts
    cdef dict arrays

    cdef void add_macroblock(
        self, const SliceParser* parser, const Target* target, const References* references, const Scaling* scaling
    ) noexcept nogil
    cdef void store(self, int which, const int32_t* values, const Target* target) noexcept nogil

cdef void place_samples(short* samples, int stride, const int32_t* values, int size) noexcept nogil
cdef void place_levels(int32_t* values, const Macroblock* mb, const Residual* residual) noexcept nogil
cdef void place_block(int32_t* values, int stride, const int32_t* levels, int size) noexcept nogil
