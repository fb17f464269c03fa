from libc.stdint cimport int64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.bitstream.writer cimport BitWriter

cdef enum:
    # No record takes more: 384 levels of 44 bits, their runs, and the longest header.
    MAX_MACROBLOCK_BYTES = 2560

cdef struct BitCounts:  # by class of syntax
    int64_t header
    int64_t modes
    int64_t vectors
    int64_t residual

cdef struct SliceState:  # what one macroblock leaves for the next
    int qp  # QP'Y
    int skip_run

cdef struct SliceWriter:
    BitWriter bits
    SliceParameters syntax
    SliceState state
    BitCounts counts

cdef uint8_t PATTERN_CODES[2][48]

cdef void write_macroblock(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const Residual* residual
) noexcept nogil
cdef void finish_slice_data(SliceWriter* writer) noexcept nogil
cdef void write_header(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_abs_modes(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_luma_modes(BitWriter* bits, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_motion(BitWriter* bits, const Macroblock* mb, const Neighbours* around, int references) noexcept nogil
cdef void write_qp_delta(SliceWriter* writer, int qp) noexcept nogil
cdef void write_pcm(BitWriter* bits, const Residual* residual, int depth) noexcept nogil
cdef void write_residual(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const Residual* residual
) noexcept nogil
cdef bint implies_first_reference(const Macroblock* mb) noexcept nogil
