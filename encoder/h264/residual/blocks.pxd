# Quantises one block and counts its bits. Most blocks turn out empty, so that case is inlined.
from libc.stdint cimport int32_t

from bitskip.bitstream.h264.cavlc.tables cimport COEFF_TOKEN, TOKEN_TABLE_OF_COUNT
from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport predicted_chroma_count, predicted_luma_count
from bitskip.encoder.h264.residual.rdoq cimport settle_levels
from bitskip.encoder.h264.residual.transform cimport quantise
from bitskip.encoder.h264.residual.types cimport BlockCode, Quantiser
from bitskip.encoder.h264.site cimport Site
from bitskip.picture.plane cimport Plane


cdef inline BlockCode settled(
    const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels, int significant, int table
) noexcept nogil:
    cdef BlockCode empty
    if significant:
        return settle_levels(quantiser, coefficients, levels, significant, table)
    empty.count = empty.worth = 0
    empty.bits = COEFF_TOKEN[table][0].length
    return empty


cdef inline BlockCode code_4x4(
    const Site* site, const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels, int table
) noexcept nogil:
    cdef int significant = site.settings.transforms.quantise_4x4(quantiser, coefficients, levels)
    return settled(quantiser, coefficients, levels, significant, table)


cdef inline int transform_four(
    const Site* site, const Quantiser* quantiser, Plane source, Plane prediction, int32_t* coefficients
) noexcept nogil:
    # The 4x4 blocks of an 8x8 area. Gives the bits of those that would get a level.
    site.settings.transforms.transform_quadrant(source, prediction, coefficients)
    return site.settings.transforms.loud_blocks(quantiser, coefficients)


cdef inline BlockCode code_part(
    const Site* site, const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels, int table, bint loud
) noexcept nogil:
    # One of those blocks.
    return code_4x4(site, quantiser, coefficients, levels, table) if loud else settled(quantiser, NULL, NULL, 0, table)


cdef inline BlockCode code_scan(
    const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels, int table
) noexcept nogil:
    # For chroma DC.
    return settled(quantiser, coefficients, levels, quantise(quantiser, coefficients, levels), table)


cdef inline int luma_table(const Site* site, const Macroblock* mb, int block) noexcept nogil:
    return TOKEN_TABLE_OF_COUNT[predicted_luma_count(mb, &site.around, block)]


cdef inline int chroma_table(const Site* site, const Macroblock* mb, int block) noexcept nogil:
    return TOKEN_TABLE_OF_COUNT[predicted_chroma_count(mb, &site.around, block)]


cdef inline void record_count(Macroblock* mb, int block, int count) noexcept nogil:
    mb.total_coeff[block] = count
    mb.coded_blocks = mb.coded_blocks & ~(1 << block) | (count != 0) << block
