"""7.3.5.3.2, 9.2: writes a block of levels with CAVLC, or counts the bits that this would take.

A block is its levels in raster order, a scan of `size` positions, and `significant`: one bit for each scan
position whose level is not 0. `table` selects the codes of coeff_token.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.block_writer import (
    LEVEL_LENGTHS,
    NEXT_SUFFIX_LENGTHS,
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
    bits += level_code(code_of_level(level) - (2 if ones < 3 else 0), suffix_length).length
    suffix_length = next_suffix_length(suffix_length, level)
    significant ^= 1 << position
    while significant:  # from here on there is a suffix, so the sign does not change the length
        position = highest_bit(significant)
        significant ^= 1 << position
        magnitude = abs(levels[scan[position]])
        if magnitude < TABULATED_LEVELS:
            bits += LEVEL_LENGTHS[suffix_length][magnitude]
            suffix_length = NEXT_SUFFIX_LENGTHS[suffix_length][magnitude]
        else:
            bits += level_code(code_of_level(magnitude), suffix_length).length
            suffix_length = next_suffix_length(suffix_length, magnitude)
    return bits + ones + COEFF_TOKEN[table][4 * total + ones].length


def tabulate_runs(last: int, previous: int) -> None:
    """For the blocks whose last two levels stand there, from those without the last."""
    added = cython.declare(cython.uchar[16])  # by the number of the other levels
    for others in range(1, previous + 2):
        zeros_left = last - others
        added[others] = RUN_BEFORE[min(zeros_left, 7)][last - previous - 1].length if zeros_left else 0
    shorter, longer = RUNS + (1 << previous), RUNS + (1 << last | 1 << previous)
    for i in range(1 << previous):
        runs = shorter[i]
        longer[i].total_coeff, longer[i].bits = runs.total_coeff + 1, runs.bits + added[runs.total_coeff]


def tabulate() -> None:
    for suffix_length in range(1, 7):
        for magnitude in range(1, TABULATED_LEVELS):
            LEVEL_LENGTHS[suffix_length][magnitude] = level_code(
                code_of_level(magnitude), suffix_length
            ).length
            NEXT_SUFFIX_LENGTHS[suffix_length][magnitude] = next_suffix_length(suffix_length, magnitude)
    for last in range(16):
        RUNS[1 << last].total_coeff = 1
        for previous in range(last):
            tabulate_runs(last, previous)


tabulate()
