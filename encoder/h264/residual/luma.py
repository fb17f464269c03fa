"""Turns a candidate's luma prediction into levels and a reconstruction.

Blocks that share a bit of coded_block_pattern are dropped together when their levels are not
worth the bits that the group as a whole costs.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    LUMA_DC_BLOCK,
    SHAPE_16X16,
    Macroblock,
    first_block_of,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.tables import INTERLEAVED_SCANS
from cython.cimports.bitskip.encoder.h264.residual.blocks import (
    code_4x4,
    code_part,
    luma_table,
    record_count,
    settled,
    transform_four,
)
from cython.cimports.bitskip.encoder.h264.residual.transform import transform_luma_dc
from cython.cimports.bitskip.encoder.h264.residual.types import Quantisers
from cython.cimports.bitskip.encoder.h264.site import Candidate, Site, squared_error
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.plane import Plane
from cython.cimports.bitskip.reconstruction.h264.residual import add_luma_residual
from cython.cimports.bitskip.reconstruction.h264.samples import quadrant_in
from cython.cimports.libc.stdint import int32_t, uint64_t
from cython.cimports.libc.string import memset

# What it takes to bring a quadrant, or the AC blocks of Intra 16x16, into the stream even if they are empty.
QUADRANT_BITS = cython.declare(cython.int, 6)
AC_BITS = cython.declare(cython.int, 18)

SCAN_PLACES = cython.declare(cython.uchar[64])
for place in range(64):
    SCAN_PLACES[INTERLEAVED_SCANS[place]] = place


def clear_quadrant(mb: Macroblock, quadrant: int) -> None:
    first = first_block_of(quadrant)
    mb.total_coeff[first] = mb.total_coeff[first + 1] = mb.total_coeff[first + 4] = mb.total_coeff[
        first + 5
    ] = 0
    mb.coded_blocks &= ~(0x33 << first)


def interleaved(by_raster: int) -> int:
    """Moves a bit for each level of an 8x8 block to its place in the four scans of CAVLC."""
    by_scan = cython.declare(uint64_t, 0)
    while by_raster:
        by_scan |= cython.cast(uint64_t, 1) << SCAN_PLACES[lowest_bit(by_raster)]
        by_raster &= by_raster - 1
    return by_scan


def code_8x8(site: Site, kinds: Quantisers, candidate: Candidate, quadrant: int, prediction: Plane) -> int:
    """One block of the 8x8 transform. Gives its bits."""
    coefficients = cython.declare(int32_t[64])
    mb = cython.address(candidate.mb)
    site.settings.transforms.transform_8x8(quadrant_in(site.luma, quadrant), prediction, coefficients)
    levels = candidate.residual.luma + 64 * quadrant
    significant = interleaved(site.settings.transforms.quantise_8x8(kinds.luma_8x8, coefficients, levels))
    bits = count = worth = 0
    for part in range(4 if significant else 0):
        block = raster_block(4 * quadrant + part)
        own, table = significant >> 16 * part & 0xFFFF, luma_table(site, mb, block)
        code = settled(kinds.luma_8x8 + part, coefficients, levels, own, table)
        mb.total_coeff[block] = code.count
        bits, count, worth = bits + code.bits, count + code.count, worth + code.worth
    if count == 0 or worth < QUADRANT_BITS * kinds.luma_4x4.bit_price:
        clear_quadrant(mb, quadrant)
        return 0
    mb.coded_blocks |= 0x33 << first_block_of(quadrant)
    return bits


def code_inter_quadrant(site: Site, candidate: Candidate, quadrant: int) -> int:
    """Four blocks of the 4x4 transform. Gives their bits."""
    coefficients = cython.declare(int32_t[64])
    mb = cython.address(candidate.mb)
    quantiser = cython.address(site.quality.inter.luma_4x4)
    source, prediction = quadrant_in(site.luma, quadrant), quadrant_in(candidate.target.luma, quadrant)
    loud = transform_four(site, quantiser, source, prediction, coefficients)
    if not loud:
        clear_quadrant(mb, quadrant)
        return 0
    bits = count = worth = 0
    for part in range(4):
        block = raster_block(4 * quadrant + part)
        levels, table = candidate.residual.luma + 16 * block, luma_table(site, mb, block)
        code = code_part(site, quantiser, coefficients + 16 * part, levels, table, loud >> part & 1)
        record_count(mb, block, code.count)
        bits, count, worth = bits + code.bits, count + code.count, worth + code.worth
    if count and worth < QUADRANT_BITS * quantiser.bit_price:
        clear_quadrant(mb, quadrant)
        return 0
    return bits if count else 0


def code_inter_luma(site: Site, candidate: Candidate) -> None:
    candidate.luma.bits = 0
    for quadrant in range(4):
        if candidate.mb.transform_8x8:
            prediction = quadrant_in(candidate.target.luma, quadrant)
            candidate.luma.bits += code_8x8(
                site, cython.address(site.quality.inter), candidate, quadrant, prediction
            )
        else:
            candidate.luma.bits += code_inter_quadrant(site, candidate, quadrant)
    reconstruct_luma(site, candidate)


def code_luma_16x16(site: Site, candidate: Candidate) -> None:
    coefficients = cython.declare(int32_t[64])
    dc = cython.declare(int32_t[16])
    mb = cython.address(candidate.mb)
    quantiser = cython.address(site.quality.intra.luma_ac)
    bits = worth = 0
    for quadrant in range(4):
        source, prediction = quadrant_in(site.luma, quadrant), quadrant_in(candidate.target.luma, quadrant)
        loud = transform_four(site, quantiser, source, prediction, coefficients)
        for part in range(4):
            block = raster_block(4 * quadrant + part)
            dc[block] = coefficients[16 * part]
            levels, table = candidate.residual.luma + 16 * block, luma_table(site, mb, block)
            code = code_part(site, quantiser, coefficients + 16 * part, levels, table, loud >> part & 1)
            record_count(mb, block, code.count)
            bits, worth = bits + code.bits, worth + code.worth
    if not mb.coded_blocks & 0xFFFF or worth < AC_BITS * quantiser.bit_price:
        memset(mb.total_coeff, 0, 16)
        mb.coded_blocks &= ~0xFFFF
        bits = 0

    transform_luma_dc(dc)
    quantiser = cython.address(site.quality.intra.luma_dc)
    code = code_4x4(site, quantiser, dc, candidate.residual.luma_dc, luma_table(site, mb, 0))
    mb.coded_blocks |= min(code.count, 1) << LUMA_DC_BLOCK
    candidate.luma.bits = bits + code.bits
    reconstruct_luma(site, candidate)


def reconstruct_luma(site: Site, candidate: Candidate) -> None:
    scaling, residual = cython.address(site.settings.scaling), cython.address(candidate.residual)
    add_luma_residual(cython.address(candidate.target), scaling, cython.address(candidate.mb), residual)
    candidate.luma.distortion = squared_error(site, SHAPE_16X16, site.luma, candidate.target.luma)
