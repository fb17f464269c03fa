cimport cython
from libc.stdint cimport int8_t, int32_t

from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.reconstruction.h264.samples cimport Picture, References, Scaling, Target

cdef enum:  # in the order of PLANE_TYPES
    COEFFICIENTS, PREDICTION, RESIDUAL, UNFILTERED


@cython.final
cdef class BlockExport:
    cdef const Picture* picture
    cdef void* planes[4][3]
    cdef int chroma_format
    cdef bint wants_planes
    cdef int32_t* bit_counts  # by macroblock
    cdef int8_t* abs_modes  # each NULL if it is not wanted
    cdef int8_t* abs_rank
    cdef object names, owner, counts
    cdef dict arrays

    cdef int columns(self, int component) noexcept nogil
    cdef int rows(self, int component) noexcept nogil
    cdef void add_macroblock(
        self, const SliceParser* parser, const Target* whole, const References* references, const Scaling* scaling,
        int plane
    ) noexcept nogil
    cdef void add_lists(self, const SliceParser* parser, const Target* target) noexcept nogil
    cdef void store(self, int which, const int32_t* values, const Target* target, int plane) noexcept nogil
