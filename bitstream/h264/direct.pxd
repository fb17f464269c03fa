from libc.stdint cimport int8_t, int16_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport MAX_LIST_SIZE, SliceParameters

cdef struct Colocation:  # what direct prediction needs to know of the first picture of list 1
    const Macroblock* records  # of its whole frame; NULL if that picture is missing
    bint is_short_term
    int8_t ref_idx[128]  # in our list 0, for each of its ref_pictures; -1 if none
    int16_t scales[MAX_LIST_SIZE]  # DistScaleFactor by ref_idx
    int field  # whose records serve where it has field macroblocks: 0 for top, 1 for bottom

cdef int[4] CORNER_BLOCKS

# `colocated` is the record at the macroblock's own address in `colocation.records`.
cdef bint predict_direct(
    Macroblock* mb, const Neighbours* around, const SliceParameters* slice, const Colocation* colocation,
    const Macroblock* colocated
) noexcept nogil

cdef bint predict_spatial(
    Macroblock* mb, const Neighbours* around, const SliceParameters* slice, const Colocation* colocation,
    const Macroblock* colocated, int size
) noexcept nogil
cdef bint predict_temporal(
    Macroblock* mb, const SliceParameters* slice, const Colocation* colocation, const Macroblock* colocated, int size
) noexcept nogil
cdef int colocated_list(const Macroblock* colocated, int quadrant) noexcept nogil
cdef int direct_size(const Macroblock* mb, const SliceParameters* slice, const Macroblock* colocated) noexcept nogil
cdef int colocated_block(int block, int size) noexcept nogil
cdef int least_reference(int a, int b) noexcept nogil
cdef void name_shape(Macroblock* mb, int size) noexcept nogil
cdef bint same_motion(const Macroblock* mb, int first, int second) noexcept nogil
