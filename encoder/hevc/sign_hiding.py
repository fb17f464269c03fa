"""Sign data hiding: makes the parity of each group tell its first sign, by the cheapest change."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT, bin_cost
from cython.cimports.bitskip.bitstream.hevc.scans import (
    coded_neighbours,
    group_start,
    hides_sign,
    significance_contexts,
)
from cython.cimports.bitskip.encoder.hevc.levels import (
    Quantised,
    advance,
    exact_value,
    level_coder,
    level_cost,
)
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
    scan, present, magnitudes = block.scan, block.present[order], block.magnitudes[order]
    coefficients = block.coefficients + group_start(scan, scan.groups[order])
    contexts = significance_contexts(scan, order, coded_neighbours(block.coded, scan.groups[order]))
    first, last = lowest_bit(present), highest_bit(present) if order == block.last else 16
    state = level_coder(block, order)
    coder = cython.address(state)
    least = cython.declare(
        cython.longlong, NO_LIMIT
    )  # a change of cost, times 64, with its order and direction
    for i in range(min(last, 15), -1, -1):
        coefficient = coefficients[scan.offsets[i]]
        exact = exact_value(block, coefficient)
        flag = bin_cost(block.contexts, contexts[i], 1) - bin_cost(block.contexts, contexts[i], 0)
        if present >> i & 1:
            level = magnitudes[i]
            cost = level_cost(coder, exact, level)
            least = min(least, 64 * (level_cost(coder, exact, level + 1) - cost) + 2 * i + 1)
            if level > 1:
                least = min(least, 64 * (level_cost(coder, exact, level - 1) - cost) + 2 * i)
            elif i != first:
                least = min(
                    least, 64 * (-cost - flag - one_if(i == last) * SHORTER_BLOCK_BITS * ONE_BIT) + 2 * i
                )
            advance(coder, level)
        elif i > first or (coefficient < 0) == (coefficients[scan.offsets[first]] < 0):
            least = min(least, 64 * (level_cost(coder, exact, 1) + flag) + 2 * i + 1)
    chosen = least >> 1 & 15
    magnitudes[chosen] = (magnitudes[chosen] if present >> chosen & 1 else 0) + 2 * (least & 1) - 1
    block.present[order] = (present & ~(1 << chosen)) | (magnitudes[chosen] != 0) << chosen


def hide_signs(block: Quantised) -> None:
    for order in range(block.last + 1):
        if has_wrong_parity(block, order):
            flip_parity(block, order)
