from libc.stdint cimport int32_t, uint64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.writing cimport SliceWriter
from bitskip.encoder.h264.rates.interface cimport Rates
from bitskip.encoder.h264.residual.types cimport BlockCode, Quantiser

cdef class CavlcRates(Rates):
    cdef void start_slice(self, const SliceWriter* writer, const Neighbours* around) noexcept nogil
    cdef int header(self, const Macroblock* mb) noexcept nogil
    cdef BlockCode block(
        self, const Quantiser* quantiser, const Macroblock* mb, int block,
        const int32_t* coefficients, int32_t* levels, int significant,
    ) noexcept nogil
    cdef BlockCode block_8x8(
        self, const Quantiser* quantiser, Macroblock* mb, int quadrant,
        const int32_t* coefficients, int32_t* levels, uint64_t nonzero,
    ) noexcept nogil

cdef int table_of(const Macroblock* mb, const Neighbours* around, int block) noexcept nogil
cdef BlockCode empty_block(int table) noexcept nogil
cdef BlockCode optimise_levels(
    const Quantiser* quantiser, const uint8_t* scan, int size,
    const int32_t* coefficients, int32_t* levels, int significant, int table,
) noexcept nogil
