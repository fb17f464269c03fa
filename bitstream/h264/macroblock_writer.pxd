from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.cabac.contexts cimport MvdsAround
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.writing cimport SliceWriter
from bitskip.bitstream.writer cimport BitWriter

cdef enum:
    # No record takes more: 384 levels of 120 bits at CABAC's worst, and the longest header.
    MAX_MACROBLOCK_BYTES = 8192

cdef uint8_t PATTERN_CODES[3][48]  # intra, inter, intra without chroma

cdef void write_macroblock(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const Residual* residual
) noexcept nogil
cdef int count_header(const SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void aim_mvds(MvdsAround* mvds, const SliceWriter* writer, const Neighbours* around) noexcept nogil
cdef void write_skip(SliceWriter* writer, const Neighbours* around, bint is_skipped) noexcept nogil
cdef void write_header(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_transform_size(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_intra_prediction(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void put_luma_modes(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_luma_modes(BitWriter* bits, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_abs_modes(SliceWriter* writer, const Macroblock* mb, const Neighbours* around) noexcept nogil
cdef void write_qp_delta(SliceWriter* writer, int qp) noexcept nogil
cdef void write_pcm(SliceWriter* writer, const Residual* residual) noexcept nogil
cdef void write_cavlc_residual(
    SliceWriter* writer, const Macroblock* mb, const Neighbours* around, const Residual* residual
) noexcept nogil
