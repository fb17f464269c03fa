from libc.stdint cimport int32_t

from bitskip.encoder.h264.residual.types cimport BlockCode, Quantiser

cdef BlockCode settle_levels(
    const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels, int significant, int table
) noexcept nogil
