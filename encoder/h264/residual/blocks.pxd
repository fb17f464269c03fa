# Quantises one block, and asks what it costs.
from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.rates.interface cimport Rates
from bitskip.encoder.h264.residual.types cimport RATE_SHIFT, BlockCode, Quantiser
from bitskip.picture.plane cimport Plane


cdef inline BlockCode code_4x4(
    const MbContext* ctx, const Quantiser* quantiser, const Macroblock* mb, int block,
    const int32_t* coefficients, int32_t* levels,
) noexcept nogil:
    cdef int significant = ctx.settings.transforms.quantise_4x4(quantiser, coefficients, levels)
    return (<Rates>ctx.rates).block(quantiser, mb, block, coefficients, levels, significant)


cdef inline int transform_four(
    const MbContext* ctx, const Quantiser* quantiser, Plane source, Plane prediction, int32_t* coefficients
) noexcept nogil:
    # The 4x4 blocks of an 8x8 area. Gives a mask of those that would get a level.
    ctx.settings.transforms.transform_quadrant(source, prediction, coefficients)
    return ctx.settings.transforms.nonzero_blocks(quantiser, coefficients)


cdef inline BlockCode code_part(
    const MbContext* ctx, const Quantiser* quantiser, Macroblock* mb, int block,
    const int32_t* coefficients, int32_t* levels, bint nonzero,
) noexcept nogil:
    # One of those blocks, which is then entered in the record.
    cdef int significant = ctx.settings.transforms.quantise_4x4(quantiser, coefficients, levels) if nonzero else 0
    cdef BlockCode code = (<Rates>ctx.rates).block(quantiser, mb, block, coefficients, levels, significant)
    record_count(mb, block, code.count)
    return code


cdef inline BlockCode joined(BlockCode a, BlockCode b) noexcept nogil:
    a.count += b.count
    a.rate += b.rate
    a.gain += b.gain
    return a


cdef inline bint pays(BlockCode code, const Quantiser* quantiser, int rate) noexcept nogil:
    # Whether a group of blocks gains more than it takes to bring the group into the stream.
    return code.count != 0 and code.gain >= rate * quantiser.lambda_steps >> RATE_SHIFT


cdef inline void record_count(Macroblock* mb, int block, int count) noexcept nogil:
    mb.total_coeff[block] = count
    mb.coded_blocks = mb.coded_blocks & ~(1 << block) | (count != 0) << block
