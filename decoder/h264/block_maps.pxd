from libc.stdint cimport int8_t, int32_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.reconstruction.h264.samples cimport Picture

ctypedef void* Cells

cdef struct Maps:
    const Picture* picture
    const int32_t* bit_counts  # by macroblock
    int32_t indices[65]  # by 1 + ref_pictures / 2
    # Each of the rest is NULL if it is not wanted.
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
    uint8_t* field
    uint8_t* reference_fields

cdef uint8_t[8] TYPE_OF_KIND
cdef uint8_t[4] INTRA_SIZES
cdef int CONCEALED

cdef int point_at(Maps* maps, dict arrays) except -1
cdef void* map_of(dict arrays, str name) except? NULL
cdef void fill_maps(const Maps* maps, const Macroblock* mb, int cell, int stride) noexcept nogil
cdef void fill_motion(const Maps* maps, const Macroblock* mb, int cell, int stride) noexcept nogil
cdef void fill_details(const Maps* maps, const Macroblock* mb, int block, int cell) noexcept nogil
cdef void fill_bytes(void* cells, int stride, int value) noexcept nogil
