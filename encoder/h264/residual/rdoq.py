"""Rate-distortion optimised quantisation for CAVLC.

One level changes the codes of all the others, so there is no cheap trellis. Instead each level that was
close to rounding down is lowered in turn, from the end of the scan, and stays so if the real bits saved are
worth the distortion. Distortion is reckoned on the coefficients, in 1/65536 of a squared step.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import RUNS, block_bits
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import COEFF_TOKEN
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels
from cython.cimports.bitskip.encoder.h264.residual.types import BlockCode, Coefficients, Quantiser
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.libc.stdlib import abs


def settle_levels(
    quantiser: Quantiser, coefficients: Coefficients, levels: Levels, significant: int, table: int
) -> BlockCode:
    """Takes a block with at least one level, improves it if RDOQ is on, and says what it costs."""
    scan, size, price = quantiser.scan, quantiser.size, quantiser.bit_price
    empty_bits = COEFF_TOKEN[table][0].length
    bits = block_bits(levels, scan, size, significant, table)
    saved = 0
    remaining = significant if price else 0
    # Dropping a level seldom saves more than 8 bits, nor lowering one more than 3.
    # A lone 1 is settled below, where the whole block is weighed.
    drop_limit = price * 8 if quantiser.rdoq and significant & (significant - 1) else 0
    lower_limit = price * 3 if quantiser.rdoq else 0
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
            if loss < price * (bits - fewer_bits):
                significant, bits = fewer, fewer_bits
                magnitude -= 1
            else:
                levels[i] = level
        saved += 256 * min(magnitude, 8) * (2 * min(exact, 2048) - 256 * min(magnitude, 8))

    code = cython.declare(BlockCode)
    code.worth = saved - price * (bits - empty_bits) if price else 0
    if code.worth < 0 and quantiser.rdoq:
        for position in range(size):
            levels[scan[position]] = 0
        significant, bits, code.worth = 0, empty_bits, 0
    code.count = RUNS[significant].total_coeff
    code.bits = bits
    return code
