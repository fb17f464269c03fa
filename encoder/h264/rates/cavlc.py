"""Rates under CAVLC, which are exact, and its rate-distortion optimised quantisation.

One level changes the codes of all the others, so there is no cheap trellis. Instead each level that was
close to rounding down is lowered in turn, from the end of the scan, and stays so if the bits saved are
worth the distortion. Distortion is reckoned on the coefficients, in 1/65536 of a squared step.
"""

import cython
from cython.cimports.bitskip.bitstream.cabac.bins import BIT_SHIFT
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import RUNS, block_bits
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import COEFF_TOKEN, TOKEN_TABLE_OF_COUNT, token_table
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels, Macroblock, raster_block
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import count_header
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours, predicted_luma_count
from cython.cimports.bitskip.bitstream.h264.tables import INTERLEAVED_SCANS, Scan
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter
from cython.cimports.bitskip.encoder.h264.rates.interface import BLOCK_AT, Rates, in_scan_order
from cython.cimports.bitskip.encoder.h264.residual.blocks import joined
from cython.cimports.bitskip.encoder.h264.residual.types import (
    BIT,
    RATE_SHIFT,
    BlockCode,
    Coefficients,
    Quantiser,
)
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.libc.stdlib import abs

SCAN_PLACES = cython.declare(cython.uchar[64])
for place in range(64):
    SCAN_PLACES[INTERLEAVED_SCANS[place]] = place


class CavlcRates(Rates):
    def start_slice(self, writer: SliceWriter, around: Neighbours) -> None:
        Rates.start_slice(self, writer, around)
        self.tables.quadrant_4x4 = self.tables.quadrant_8x8 = self.tables.chroma_dc = 6 * BIT
        self.tables.luma_ac, self.tables.chroma_ac = 18 * BIT, 10 * BIT

    def header(self, mb: Macroblock) -> int:
        return count_header(self.writer, mb, self.around) >> (BIT_SHIFT - RATE_SHIFT)

    def block(
        self,
        quantiser: Quantiser,
        mb: Macroblock,
        block: int,
        coefficients: Coefficients,
        levels: Levels,
        significant: int,
    ) -> BlockCode:
        table = table_of(mb, self.around, block)
        if not significant:
            return empty_block(table)
        return optimise_levels(
            quantiser, quantiser.scan, quantiser.size, coefficients, levels, significant, table
        )

    def block_8x8(
        self,
        quantiser: Quantiser,
        mb: Macroblock,
        quadrant: int,
        coefficients: Coefficients,
        levels: Levels,
        nonzero: int,
    ) -> BlockCode:
        """CAVLC codes it as four interleaved blocks."""
        significant = in_scan_order(nonzero, SCAN_PLACES)
        whole = BlockCode(count=0, rate=0, gain=0)
        for part in range(4):
            block = raster_block(4 * quadrant + part)
            own, table = significant >> 16 * part & 0xFFFF, table_of(mb, self.around, block)
            code = empty_block(table)
            if own:
                code = optimise_levels(
                    quantiser, INTERLEAVED_SCANS + 16 * part, 16, coefficients, levels, own, table
                )
            mb.total_coeff[block] = code.count
            whole = joined(whole, code)
        return whole


def table_of(mb: Macroblock, around: Neighbours, block: int) -> int:
    """`token_table`, with a shorter way for most blocks."""
    if block < 16:
        return TOKEN_TABLE_OF_COUNT[predicted_luma_count(mb, around, block)]
    return token_table(mb, around, BLOCK_AT[block])


def empty_block(table: int) -> BlockCode:
    return BlockCode(count=0, rate=BIT * COEFF_TOKEN[table][0].length, gain=0)


def optimise_levels(
    quantiser: Quantiser,
    scan: Scan,
    size: int,
    coefficients: Coefficients,
    levels: Levels,
    significant: int,
    table: int,
) -> BlockCode:
    """Of a block with at least one level."""
    lambda_steps, empty_bits = quantiser.lambda_steps, COEFF_TOKEN[table][0].length
    bits = block_bits(levels, scan, size, significant, table)
    saved = 0
    remaining = significant if lambda_steps else 0
    # Dropping a level seldom saves more than 8 bits, nor lowering one more than 3.
    # A lone 1 is left for the end, where the whole block is weighed.
    drop_limit = lambda_steps * 8 if quantiser.rdoq and significant & (significant - 1) else 0
    lower_limit = lambda_steps * 3 if quantiser.rdoq else 0
    while remaining:
        position = highest_bit(remaining)
        remaining ^= 1 << position
        i = scan[position]
        level = levels[i]
        magnitude = abs(level)
        exact = abs(coefficients[i]) * quantiser.scale[i] >> (quantiser.shift - 8)
        loss = 512 * min(exact - 256 * magnitude, 512) + 65536
        if loss < (drop_limit if magnitude == 1 else lower_limit):
            levels[i] = level - 1 if level > 0 else level + 1
            fewer = significant ^ (1 << position if magnitude == 1 else 0)
            fewer_bits = block_bits(levels, scan, size, fewer, table) if fewer else empty_bits
            if loss < lambda_steps * (bits - fewer_bits):
                significant, bits = fewer, fewer_bits
                magnitude -= 1
            else:
                levels[i] = level
        saved += min(magnitude, 8) * (min(exact, 2048) - 128 * min(magnitude, 8))

    gain = 512 * saved - lambda_steps * (bits - empty_bits) if lambda_steps else 0
    if gain < 0 and quantiser.rdoq:
        for position in range(size):
            levels[scan[position]] = 0
        return empty_block(table)
    return BlockCode(count=RUNS[significant].total_coeff, rate=BIT * bits, gain=gain)
