from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.writing cimport SliceWriter
from bitskip.encoder.h264.rates.interface cimport LONGEST_MVD, Rates
from bitskip.encoder.h264.rates.trellis cimport BlockRates
from bitskip.encoder.h264.residual.types cimport BlockCode, Quantiser

cdef enum:
    CATEGORIES = 6
    REFRESH_BINS = 256

cdef uint8_t[2 * LONGEST_MVD + 1] MVD_RATES


cdef class CabacRates(Rates):
    cdef BlockRates blocks[CATEGORIES]
    cdef int64_t next_refresh

    cdef void start_slice(self, const SliceWriter* writer, const Neighbours* around) noexcept nogil
    cdef void start_macroblock(self) noexcept nogil
    cdef int pattern_bit(self, const Macroblock* mb, int quadrant) noexcept nogil
    cdef int header(self, const Macroblock* mb) noexcept nogil
    cdef BlockCode block(
        self, const Quantiser* quantiser, const Macroblock* mb, int block,
        const int32_t* coefficients, int32_t* levels, int significant,
    ) noexcept nogil
    cdef BlockCode block_8x8(
        self, const Quantiser* quantiser, Macroblock* mb, int quadrant,
        const int32_t* coefficients, int32_t* levels, uint64_t nonzero,
    ) noexcept nogil

cdef int rate_of_one(const SliceWriter* writer, int context) noexcept nogil
cdef void tabulate_mvd() noexcept
