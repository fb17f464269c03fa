cimport cython
from libc.stdint cimport int32_t, uint8_t

from bitskip.bitstream.h264.parser cimport SliceParser
from bitskip.decoder.h264.block_export cimport BlockExport
from bitskip.reconstruction.h264.samples cimport Picture, References, Scaling, Target
from bitskip.decoder.h264.abs.splicer cimport Splicer

cdef struct SliceConstants:  # what a slice gives to each of its records
    int number
    bint constrained_intra
    uint8_t filter_idc
    int filter_offset_a
    int filter_offset_b
    uint8_t chroma_qps[64][2]  # by QP'Y


@cython.final
cdef class SliceDecoder:
    cdef SliceParser parser
    cdef SliceConstants constants
    cdef References references
    cdef Scaling scaling
    cdef const Picture* picture
    cdef const Picture* colocated
    cdef const int32_t* next_addresses  # NULL without slice groups
    cdef BlockExport export  # or None
    cdef Splicer splicer  # or None
    cdef int whole_macroblocks  # all below this address are decoded
    cdef int finished_rows
    cdef readonly int largest_macroblock
    cdef readonly int largest_address
    cdef object owner, order_count, sets, rest, group_key, groups, differences
    cdef bint tolerant
    cdef int slice_qp

    cdef int prepare(self, object coded) except -1
    cdef int take_header(self, object coded) except -1
    cdef int activate(self, object sets) except -1
    cdef void decode_macroblocks(self) noexcept nogil
    cdef bint decode_macroblock(self, int x, int y) noexcept nogil
    cdef void read_record(self, int x, int y) noexcept nogil
    cdef void pass_on(self, const Target* target, int levels_end) noexcept nogil
    cdef bint reconstruct(self, const Target* target) noexcept nogil
    cdef void finish_rows(self) noexcept nogil
