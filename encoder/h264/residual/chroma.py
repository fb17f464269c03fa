"""Turns a candidate's chroma prediction into levels and a reconstruction."""

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import CHROMA_DC_TOKENS
from cython.cimports.bitskip.bitstream.h264.macroblock import CB_BLOCKS, CB_DC_BLOCK, SHAPE_16X8
from cython.cimports.bitskip.encoder.h264.residual.blocks import (
    chroma_table,
    code_part,
    code_scan,
    record_count,
    transform_four,
)
from cython.cimports.bitskip.encoder.h264.residual.transform import transform_chroma_dc
from cython.cimports.bitskip.encoder.h264.residual.types import Quantisers
from cython.cimports.bitskip.encoder.h264.site import Candidate, Site, chroma_error
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.plane import at
from cython.cimports.bitskip.reconstruction.h264.residual import add_chroma_residual
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy, memset

# What it takes to bring the DC blocks, or the AC blocks, into the stream even if they are empty.
DC_BITS = cython.declare(cython.int, 6)
AC_BITS = cython.declare(cython.int, 10)


def code_chroma(site: Site, kinds: Quantisers, candidate: Candidate) -> None:
    coefficients = cython.declare(int32_t[64])
    dc = cython.declare(int32_t[4])
    mb, residual = cython.address(candidate.mb), cython.address(candidate.residual)
    quantiser = cython.address(kinds.chroma_ac)
    ac_bits = ac_worth = dc_bits = dc_worth = 0
    for plane in range(2):
        source, prediction = at(site.chroma, 8 * plane, 0), at(candidate.target.chroma, 8 * plane, 0)
        loud = transform_four(site, quantiser, source, prediction, coefficients)
        for part in range(4):
            block = CB_BLOCKS + 4 * plane + part
            dc[part] = coefficients[16 * part]
            levels, table = residual.chroma[plane] + 16 * part, chroma_table(site, mb, block)
            code = code_part(site, quantiser, coefficients + 16 * part, levels, table, loud >> part & 1)
            record_count(mb, block, code.count)
            ac_bits, ac_worth = ac_bits + code.bits, ac_worth + code.worth
        transform_chroma_dc(dc)
        code = code_scan(cython.address(kinds.chroma_dc), dc, residual.chroma_dc[plane], CHROMA_DC_TOKENS)
        mb.coded_blocks |= min(code.count, 1) << (CB_DC_BLOCK + plane)
        dc_bits, dc_worth = dc_bits + code.bits, dc_worth + code.worth

    price = quantiser.bit_price
    if not mb.coded_blocks >> CB_BLOCKS & 0xFF or ac_worth < AC_BITS * price:
        memset(mb.total_coeff + CB_BLOCKS, 0, 8)
        mb.coded_blocks &= ~(0xFF << CB_BLOCKS)
        ac_bits = 0
        if not mb.coded_blocks >> CB_DC_BLOCK or dc_worth < DC_BITS * price:
            mb.coded_blocks &= ~(3 << CB_DC_BLOCK)
            dc_bits = 0
    if dc_bits:
        add_chroma_residual(
            cython.address(candidate.target), cython.address(site.settings.scaling), mb, residual
        )
    candidate.chroma.bits = ac_bits + dc_bits
    candidate.chroma.distortion = chroma_error(site, candidate.target.chroma)


def take_chroma(site: Site, candidate: Candidate, other: Candidate) -> None:
    """Gives a candidate that has no chroma yet that of another, which has nothing else."""
    candidate.chroma = other.chroma
    candidate.mb.chroma_mode = other.mb.chroma_mode
    candidate.mb.coded_blocks |= other.mb.coded_blocks
    memcpy(candidate.mb.total_coeff + CB_BLOCKS, other.mb.total_coeff + CB_BLOCKS, 8)
    memcpy(candidate.residual.chroma_dc, other.residual.chroma_dc, cython.sizeof(other.residual.chroma_dc))
    if other.mb.coded_blocks >> CB_BLOCKS & 0xFF:
        memcpy(candidate.residual.chroma, other.residual.chroma, cython.sizeof(other.residual.chroma))
    copy_block(site.settings.distortion, SHAPE_16X8, candidate.target.chroma, other.target.chroma)
