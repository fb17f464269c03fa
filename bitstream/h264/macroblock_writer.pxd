from libc.stdint cimport int32_t, int64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_syntax cimport BitCounts, SliceState, SliceSyntax
from bitskip.bitstream.writer cimport BitWriter

cdef enum:
    # No record takes more: 384 levels of 44 bits, their runs, and the longest header.
    MAX_MACROBLOCK_BYTES = 2560

cdef struct SliceWriter:
    BitWriter bits
    SliceSyntax syntax
    SliceState state
    BitCounts counts

cdef uint8_t PATTERN_CODES[2][48]

cdef void write_macroblock(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const Residual* residual
) noexcept nogil
cdef void finish_slice_data(SliceWriter* writer) noexcept nogil
cdef void write_header(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_abs_modes(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef int macroblock_type(const SliceSyntax* syntax, const Macroblock* mb) noexcept nogil
cdef bint may_use_8x8_transform(const Macroblock* mb) noexcept nogil
cdef void write_luma_modes(BitWriter* bits, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_motion(BitWriter* bits, const Macroblock* mb, const Neighbours* around, int references) noexcept nogil
cdef void write_qp_delta(SliceWriter* writer, int qp) noexcept nogil
cdef void write_pcm(BitWriter* bits, const Residual* residual, int depth) noexcept nogil
cdef void write_levels(
    BitWriter* bits, const int32_t* levels, const uint8_t* scan, int size, bint coded, int table
) noexcept nogil
cdef void write_luma(BitWriter* bits, const Macroblock* mb, const Neighbours* around, const Residual* residual) noexcept nogil
cdef void write_chroma(BitWriter* bits, const Macroblock* mb, const Neighbours* around, const Residual* residual) noexcept nogil
cdef bint implies_first_reference(const Macroblock* mb) noexcept nogil
