"""Turns a candidate's chroma prediction into levels and a reconstruction."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import CB_BLOCKS, CB_DC_BLOCK, SHAPE_16X8
from cython.cimports.bitskip.encoder.h264.candidates import Candidate
from cython.cimports.bitskip.encoder.h264.context import MbContext, chroma_error
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates, rate_tables
from cython.cimports.bitskip.encoder.h264.residual.blocks import code_part, joined, pays, transform_four
from cython.cimports.bitskip.encoder.h264.residual.transform import quantise, transform_chroma_dc
from cython.cimports.bitskip.encoder.h264.residual.types import (
    CHROMA_AC_BLOCKS,
    CHROMA_DC_BLOCKS,
    BlockCode,
    Quantisers,
)
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.plane import at
from cython.cimports.bitskip.reconstruction.h264.residual import add_chroma_residual
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy, memset


def code_chroma(ctx: MbContext, kinds: Quantisers, candidate: Candidate) -> None:
    coefficients = cython.declare(int32_t[128])
    dc_coefficients = cython.declare(int32_t[4])
    mb, residual = cython.address(candidate.mb), cython.address(candidate.residual)
    quantiser, dc_quantiser = cython.address(kinds.chroma_ac), cython.address(kinds.chroma_dc)
    ac = dc = BlockCode(count=0, rate=0, gain=0)
    nonzero = 0
    for plane in range(2):
        source, prediction = at(ctx.chroma, 8 * plane, 0), at(candidate.target.chroma, 8 * plane, 0)
        nonzero |= transform_four(ctx, quantiser, source, prediction, coefficients + 64 * plane) << 4 * plane
        for part in range(4):
            dc_coefficients[part] = coefficients[64 * plane + 16 * part]
        transform_chroma_dc(dc_coefficients)
        significant = quantise(dc_quantiser, dc_coefficients, residual.chroma_dc[plane])
        code = cython.cast(Rates, ctx.rates).block(
            dc_quantiser, mb, CB_DC_BLOCK + plane, dc_coefficients, residual.chroma_dc[plane], significant
        )
        mb.coded_blocks |= min(code.count, 1) << (CB_DC_BLOCK + plane)
        dc = joined(dc, code)
    if nonzero:
        for index in range(8):
            levels, own = residual.chroma[index >> 2] + 16 * (index & 3), coefficients + 16 * index
            ac = joined(
                ac, code_part(ctx, quantiser, mb, CB_BLOCKS + index, own, levels, nonzero >> index & 1)
            )

    if not pays(ac, quantiser, rate_tables(ctx).chroma_ac):
        memset(mb.total_coeff + CB_BLOCKS, 0, 8)
        mb.coded_blocks &= ~CHROMA_AC_BLOCKS
        ac.rate = 0
        if not pays(dc, quantiser, rate_tables(ctx).chroma_dc):
            mb.coded_blocks &= ~CHROMA_DC_BLOCKS
            dc.rate = 0
    if mb.coded_blocks & (CHROMA_AC_BLOCKS | CHROMA_DC_BLOCKS):
        add_chroma_residual(
            cython.address(candidate.target), cython.address(ctx.settings.scaling), mb, residual
        )
    candidate.chroma.rate = ac.rate + dc.rate
    candidate.chroma.distortion = chroma_error(ctx, candidate.target.chroma)


def take_chroma(ctx: MbContext, candidate: Candidate, other: Candidate) -> None:
    """Gives a candidate that has no chroma yet that of another."""
    candidate.chroma = other.chroma
    candidate.mb.chroma_mode = other.mb.chroma_mode
    candidate.mb.coded_blocks |= other.mb.coded_blocks & (CHROMA_AC_BLOCKS | CHROMA_DC_BLOCKS)
    memcpy(candidate.mb.total_coeff + CB_BLOCKS, other.mb.total_coeff + CB_BLOCKS, 8)
    for plane in range(2):
        memcpy(
            candidate.residual.chroma_dc[plane], other.residual.chroma_dc[plane], 4 * cython.sizeof(int32_t)
        )
        if other.mb.coded_blocks & CHROMA_AC_BLOCKS:
            memcpy(
                candidate.residual.chroma[plane], other.residual.chroma[plane], 64 * cython.sizeof(int32_t)
            )
    copy_block(ctx.settings.distortion, SHAPE_16X8, candidate.target.chroma, other.target.chroma)
