"""Turns a candidate's luma prediction into levels and a reconstruction.

Blocks that share a bit of coded_block_pattern are dropped together when their levels gain less than
the group as a whole costs.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    LUMA_DC_BLOCK,
    QUADRANT_BLOCKS,
    SHAPE_16X16,
    Macroblock,
    first_block_of,
    raster_block,
)
from cython.cimports.bitskip.encoder.h264.candidates import Candidate
from cython.cimports.bitskip.encoder.h264.context import MbContext, squared_error
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates, pattern_rate, rate_tables
from cython.cimports.bitskip.encoder.h264.residual.blocks import (
    code_4x4,
    code_part,
    joined,
    pays,
    transform_four,
)
from cython.cimports.bitskip.encoder.h264.residual.transform import transform_luma_dc
from cython.cimports.bitskip.encoder.h264.residual.types import LUMA_BLOCKS, BlockCode, Quantiser
from cython.cimports.bitskip.picture.plane import Plane
from cython.cimports.bitskip.reconstruction.h264.residual import add_luma_residual
from cython.cimports.bitskip.reconstruction.h264.samples import quadrant_in
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memset


def clear_quadrant(mb: Macroblock, quadrant: int) -> None:
    first = first_block_of(quadrant)
    mb.total_coeff[first] = mb.total_coeff[first + 1] = 0
    mb.total_coeff[first + 4] = mb.total_coeff[first + 5] = 0
    mb.coded_blocks &= ~(QUADRANT_BLOCKS << first)


def code_8x8(
    ctx: MbContext, quantiser: Quantiser, candidate: Candidate, quadrant: int, prediction: Plane
) -> int:
    """One block of the 8x8 transform. Gives its rate."""
    coefficients = cython.declare(int32_t[64])
    mb, levels = cython.address(candidate.mb), candidate.residual.luma + 64 * quadrant
    ctx.settings.transforms.transform_8x8(quadrant_in(ctx.luma, quadrant), prediction, coefficients)
    if nonzero := ctx.settings.transforms.quantise_8x8(quantiser, coefficients, levels):
        code = cython.cast(Rates, ctx.rates).block_8x8(quantiser, mb, quadrant, coefficients, levels, nonzero)
        if pays(code, quantiser, rate_tables(ctx).quadrant_8x8 + pattern_rate(ctx, mb, quadrant)):
            mb.coded_blocks |= QUADRANT_BLOCKS << first_block_of(quadrant)
            return code.rate
    clear_quadrant(mb, quadrant)
    return 0


def code_inter_quadrant(ctx: MbContext, candidate: Candidate, quadrant: int) -> int:
    """Four blocks of the 4x4 transform. Gives their rate."""
    coefficients = cython.declare(int32_t[64])
    mb, quantiser = cython.address(candidate.mb), cython.address(ctx.rd.inter.luma_4x4)
    source, prediction = quadrant_in(ctx.luma, quadrant), quadrant_in(candidate.target.luma, quadrant)
    if nonzero := transform_four(ctx, quantiser, source, prediction, coefficients):
        code = BlockCode(count=0, rate=0, gain=0)
        for part in range(4):
            block = raster_block(4 * quadrant + part)
            levels, own = candidate.residual.luma + 16 * block, coefficients + 16 * part
            code = joined(code, code_part(ctx, quantiser, mb, block, own, levels, nonzero >> part & 1))
        if pays(code, quantiser, rate_tables(ctx).quadrant_4x4 + pattern_rate(ctx, mb, quadrant)):
            return code.rate
    clear_quadrant(mb, quadrant)
    return 0


def code_inter_luma(ctx: MbContext, candidate: Candidate) -> None:
    candidate.luma.rate = 0
    for quadrant in range(4):
        if candidate.mb.transform_8x8:
            prediction = quadrant_in(candidate.target.luma, quadrant)
            quantiser = cython.address(ctx.rd.inter.luma_8x8)
            candidate.luma.rate += code_8x8(ctx, quantiser, candidate, quadrant, prediction)
        else:
            candidate.luma.rate += code_inter_quadrant(ctx, candidate, quadrant)
    reconstruct_luma(ctx, candidate)


def code_luma_16x16(ctx: MbContext, candidate: Candidate) -> None:
    coefficients = cython.declare(int32_t[256])
    dc_coefficients = cython.declare(int32_t[16])
    mb, quantiser = cython.address(candidate.mb), cython.address(ctx.rd.intra.luma_ac)
    nonzero = 0
    for quadrant in range(4):
        source, prediction = quadrant_in(ctx.luma, quadrant), quadrant_in(candidate.target.luma, quadrant)
        nonzero |= (
            transform_four(ctx, quantiser, source, prediction, coefficients + 64 * quadrant) << 4 * quadrant
        )
    ac = BlockCode(count=0, rate=0, gain=0)
    for index in range(16):
        block, own = raster_block(index), coefficients + 16 * index
        dc_coefficients[block] = own[0]
        if nonzero:
            levels = candidate.residual.luma + 16 * block
            ac = joined(ac, code_part(ctx, quantiser, mb, block, own, levels, nonzero >> index & 1))
    if not pays(ac, quantiser, rate_tables(ctx).luma_ac):
        memset(mb.total_coeff, 0, 16)
        mb.coded_blocks &= ~LUMA_BLOCKS
        ac.rate = 0

    transform_luma_dc(dc_coefficients)
    quantiser = cython.address(ctx.rd.intra.luma_dc)
    dc = code_4x4(ctx, quantiser, mb, LUMA_DC_BLOCK, dc_coefficients, candidate.residual.luma_dc)
    mb.coded_blocks |= min(dc.count, 1) << LUMA_DC_BLOCK
    candidate.luma.rate = ac.rate + dc.rate
    reconstruct_luma(ctx, candidate)


def reconstruct_luma(ctx: MbContext, candidate: Candidate) -> None:
    scaling, residual = cython.address(ctx.settings.scaling), cython.address(candidate.residual)
    add_luma_residual(cython.address(candidate.target), scaling, cython.address(candidate.mb), residual)
    candidate.luma.distortion = squared_error(ctx, SHAPE_16X16, ctx.luma, candidate.target.luma)
