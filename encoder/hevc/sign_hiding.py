"""Sign data hiding: makes the parity of each group tell its first sign, by the cheapest change."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT
from cython.cimports.bitskip.bitstream.hevc.scans import (
    coded_neighbours,
    group_start,
    hides_sign,
)
from cython.cimports.bitskip.encoder.hevc.levels import (
    Quantised,
    advance,
    level_bits,
    level_coder,
    level_cost,
    level_gain,
)
from cython.cimports.bitskip.encoder.hevc.quantise import flag_costs
from cython.cimports.bitskip.encoder.hevc.search import NO_LIMIT
from cython.cimports.bitskip.encoder.hevc.sign_hiding import SHORTER_BLOCK_BITS
from cython.cimports.bitskip.picture.bits import highest_bit, lowest_bit
from cython.cimports.bitskip.picture.hevc.conditions import one_if


def has_wrong_parity(block: Quantised, order: int) -> bool:
    scan, present = block.scan, block.present[order]
    if not (present and hides_sign(True, lowest_bit(present), highest_bit(present))):
        return False
    first = block.coefficients[group_start(scan, scan.groups[order]) + scan.offsets[lowest_bit(present)]]
    parity = cython.declare(cython.int, first < 0)
    while present:
        parity += block.magnitudes[order][lowest_bit(present)]
        present &= present - 1
    return parity & 1


def flip_parity(block: Quantised, order: int) -> None:
    """A change is rated by its cost times 32, plus twice its order, plus 1 if it goes up."""
    scan, present = block.scan, block.present[order]
    exact, magnitudes = block.exact[order], block.magnitudes[order]
    coefficients = block.coefficients + group_start(scan, scan.groups[order])
    flags = flag_costs(block.rates, scan, order, coded_neighbours(block.coded, scan.groups[order]))
    first, last = lowest_bit(present), highest_bit(present) if order == block.last else 16
    state, bits_of_1 = level_coder(block, order), cython.declare(cython.int[17])
    coder, left, least = cython.address(state), present, cython.declare(cython.longlong, NO_LIMIT)
    bits_of_1[0] = level_bits(coder, 1)  # by the number of levels that are coded before
    while left:
        i = highest_bit(left)
        left ^= 1 << i
        level = magnitudes[i]
        cost = level_cost(coder, exact[i], level)
        least = min(least, 32 * (level_cost(coder, exact[i], level + 1) - cost) + 2 * i + 1)
        if level > 1:
            least = min(least, 32 * (level_cost(coder, exact[i], level - 1) - cost) + 2 * i)
        elif i != first:
            saving = cost + flags.ones[i] + one_if(i == last) * SHORTER_BLOCK_BITS * ONE_BIT
            least = min(least, -32 * saving + 2 * i)
        advance(coder, level)
        bits_of_1[coder.count] = level_bits(coder, 1)
    first_coefficient, before = coefficients[scan.offsets[first]], 0
    for i in range(min(last, 15), -1, -1):
        # A new first level must have the sign that the parity is about to tell.
        is_barred = (present >> i & 1) | (
            one_if(i < first) & one_if(coefficients[scan.offsets[i]] ^ first_coefficient < 0)
        )
        cost = bits_of_1[before] + flags.ones[i] - level_gain(coder, exact[i], 1)
        least = min(least, NO_LIMIT if is_barred else 32 * cost + 2 * i + 1)
        before += present >> i & 1
    chosen = least >> 1 & 15
    magnitudes[chosen] = (magnitudes[chosen] if present >> chosen & 1 else 0) + 2 * (least & 1) - 1
    block.present[order] = (present & ~(1 << chosen)) | (magnitudes[chosen] != 0) << chosen


def hide_signs(block: Quantised) -> None:
    for order in range(block.last + 1):
        if has_wrong_parity(block, order):
            flip_parity(block, order)
