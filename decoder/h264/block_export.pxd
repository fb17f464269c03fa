cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual, Vector
from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.decoder.h264.samples cimport Picture, References, Scaling, Target

cdef enum:  # in the order of PLANE_NAMES
    COEFFICIENTS, PREDICTION, RESIDUAL, UNFILTERED

cdef struct Maps:  # each NULL if it is not wanted
    uint8_t* type
    uint8_t* partition
    uint8_t* transform_size
    int8_t* intra_mode
    int8_t* chroma_mode
    uint8_t* abs_skipped
    int8_t* qp
    float* bits
    Vector* vectors
    int32_t* references

cdef uint8_t[8] TYPE_OF_KIND
cdef uint8_t[4] INTRA_SIZES
cdef int CONCEALED


@cython.final
cdef class BlockExport:
    cdef const Picture* picture
    cdef Maps maps
    cdef int32_t* planes[4][3]
    cdef bint wants_planes
    cdef int32_t* bit_counts  # by macroblock
    cdef int32_t indices[33]  # by 1 + ref_pictures
    cdef object owner, counts
    cdef dict arrays

    cdef void* map_of(self, str name) except? NULL
    cdef void add_macroblock(
        self, const SliceParser* parser, const Target* target, const References* references, const Scaling* scaling
    ) noexcept nogil
    cdef void store(self, int which, const int32_t* values, const Target* target) noexcept nogil
    cdef void fill_maps(self, const Macroblock* mb, int cell, int stride) noexcept nogil
    cdef void fill_motion(self, const Macroblock* mb, int cell, int stride) noexcept nogil
    cdef void fill_details(self, const Macroblock* mb, int block, int cell) noexcept nogil

cdef void fill_bytes(void* cells, int stride, int value) noexcept nogil
cdef void place_levels(int32_t* values, const Macroblock* mb, const Residual* residual) noexcept nogil
cdef void place_block(int32_t* values, int stride, const int32_t* levels, int size) noexcept nogil
