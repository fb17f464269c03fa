"""7.3.5.3.2, 9.2: writes a block of levels with CAVLC, or counts the bits that this would take.

A block is its levels in raster order, a scan of `size` positions, and `significant`: one bit for each scan
position whose level is not 0. `table` selects the codes of coeff_token.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import (
    LEVEL_LENGTHS,
    RUNS,
    TABULATED_LEVELS,
    LevelCode,
)
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import (
    COEFF_TOKEN,
    RUN_BEFORE,
    TOTAL_ZEROS,
    zeros_row,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels
from cython.cimports.bitskip.bitstream.h264.tables import Scan
from cython.cimports.bitskip.bitstream.writer import BitWriter, write_bits
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.libc.stdlib import abs


def level_code(code: int, suffix_length: int) -> LevelCode:
    """9.2.2.1: level_prefix and level_suffix of a levelCode, as one string of bits."""
    result = cython.declare(LevelCode)
    escape = 15 << suffix_length if suffix_length else 30
    if code >= escape:
        result.value = code - escape + 4096
        result.length = 2 * highest_bit(result.value) + 4
    elif suffix_length == 0 and code >= 14:
        result.value = 16 + code - 14
        result.length = 19
    else:
        result.value = 1 << suffix_length | code & ((1 << suffix_length) - 1)
        result.length = (code >> suffix_length) + 1 + suffix_length
    return result


def code_of_level(level: int) -> int:
    return 2 * abs(level) - 2 + (level < 0)


def next_suffix_length(suffix_length: int, level: int) -> int:
    suffix_length = max(suffix_length, 1)
    return suffix_length + ((abs(level) > 3 << (suffix_length - 1)) & (suffix_length < 6))


def significant_levels(levels: Levels, scan: Scan, size: int) -> int:
    significant = 0
    for position in range(size):
        significant |= (1 if levels[scan[position]] else 0) << position
    return significant


def write_block(
    writer: BitWriter, levels: Levels, scan: Scan, size: int, significant: int, table: int
) -> None:
    total = RUNS[significant].total_coeff
    remaining = significant
    ones = signs = 0
    while remaining and ones < 3 and abs(levels[scan[highest_bit(remaining)]]) == 1:
        signs = 2 * signs + (1 if levels[scan[highest_bit(remaining)]] < 0 else 0)
        remaining ^= 1 << highest_bit(remaining)
        ones += 1
    token = COEFF_TOKEN[table][4 * total + ones]
    write_bits(writer, token.length + ones, token.value << ones | signs)
    if total == 0:
        return

    suffix_length = 1 if total > 10 and ones < 3 else 0
    known_above_one = 2 if ones < 3 else 0
    while remaining:
        level = levels[scan[highest_bit(remaining)]]
        remaining ^= 1 << highest_bit(remaining)
        code = level_code(code_of_level(level) - known_above_one, suffix_length)
        write_bits(writer, code.length, code.value)
        suffix_length = next_suffix_length(suffix_length, level)
        known_above_one = 0

    position = highest_bit(significant)
    zeros_left = position + 1 - total
    if total < size:
        zeros = TOTAL_ZEROS[zeros_row(total, size)][zeros_left]
        write_bits(writer, zeros.length, zeros.value)
    remaining = significant ^ 1 << position
    while remaining and zeros_left:
        run = position - highest_bit(remaining) - 1
        before = RUN_BEFORE[min(zeros_left, 7)][run]
        write_bits(writer, before.length, before.value)
        zeros_left -= run
        position -= run + 1
        remaining ^= 1 << position


def block_bits(levels: Levels, scan: Scan, size: int, significant: int, table: int) -> int:
    """What write_block would write, for a block with at least one level."""
    total = RUNS[significant].total_coeff
    bits = cython.declare(cython.int, RUNS[significant].bits)
    position = highest_bit(significant)
    if total < size:
        bits += TOTAL_ZEROS[zeros_row(total, size)][position + 1 - total].length

    ones = 0
    level = levels[scan[position]]
    while ones < 3 and abs(level) == 1:
        ones += 1
        significant ^= 1 << position
        if significant == 0:
            return bits + ones + COEFF_TOKEN[table][4 * total + ones].length
        position = highest_bit(significant)
        level = levels[scan[position]]

    suffix_length = 1 if total > 10 and ones < 3 else 0
    code = code_of_level(level) - (2 if ones < 3 else 0)
    while True:
        if code < TABULATED_LEVELS:
            bits += LEVEL_LENGTHS[suffix_length][code]
        else:
            bits += level_code(code, suffix_length).length
        significant ^= 1 << position
        if significant == 0:
            return bits + ones + COEFF_TOKEN[table][4 * total + ones].length
        suffix_length = next_suffix_length(suffix_length, level)
        position = highest_bit(significant)
        level = levels[scan[position]]
        code = code_of_level(level)


def tabulate() -> None:
    for suffix_length in range(7):
        for code in range(TABULATED_LEVELS):
            LEVEL_LENGTHS[suffix_length][code] = level_code(code, suffix_length).length
    for significant in range(1, 1 << 16):
        last = highest_bit(significant)
        rest = significant ^ 1 << last
        RUNS[significant].total_coeff = RUNS[rest].total_coeff + 1
        zeros_left = last - RUNS[rest].total_coeff
        if rest and zeros_left:
            run = last - highest_bit(rest) - 1
            RUNS[significant].bits = RUNS[rest].bits + RUN_BEFORE[min(zeros_left, 7)][run].length


tabulate()
