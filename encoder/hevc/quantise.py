"""Rate-distortion optimised quantisation, with HM's three decisions.

Going back from the last coefficient, each becomes its nearest level, the one below, or 0. A group is emptied
if that is cheaper. Then the block may end at an earlier level, as long as only levels of 1 are lost.
"""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT, bin_cost
from cython.cimports.bitskip.bitstream.hevc.contexts import LAST_X, LAST_Y
from cython.cimports.bitskip.bitstream.hevc.scans import (
    coded_group_context,
    coded_neighbours,
    group_bit,
    group_start,
    last_group_order,
    last_prefix,
    last_suffix_length,
    level_set,
    significance_contexts,
)
from cython.cimports.bitskip.encoder.hevc.levels import (
    HALF_STEP,
    STEP_SHIFT,
    Quantised,
    Quantiser,
    advance,
    exact_value,
    level_coder,
    level_cost,
)
from cython.cimports.bitskip.encoder.hevc.quantise import NO_ENDING, Endings, GroupChoice
from cython.cimports.bitskip.picture.bits import highest_bit, lowest_bit
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.kernels import Kernels
from cython.cimports.bitskip.picture.hevc.residual import LEVEL_SCALES
from cython.cimports.libc.string import memset


def make_quantiser(qp: int, weight: float) -> Quantiser:
    """`weight` is the worth of a squared error in bits: 1 / lambda."""
    quantiser, level_scale = cython.declare(Quantiser), LEVEL_SCALES[qp % 6]
    quantiser.qp = qp
    quantiser.scale = ((1 << 20) + level_scale // 2) // level_scale
    quantiser.shift = 21 + qp // 6 - STEP_SHIFT
    for log2 in range(6):
        quantiser.zero_limits[log2] = ((HALF_STEP << (quantiser.shift - log2)) - 1) // quantiser.scale
    step = (level_scale << qp // 6) / 64.0
    quantiser.step_cost = round(step * step * weight * ONE_BIT)
    quantiser.error_cost = round(256 * weight * ONE_BIT)
    return quantiser


def start_endings(endings: Endings, block: Quantised) -> None:
    scan, longest = block.scan, 2 * block.scan.log2 - 1
    endings.is_open = True
    for axis in range(2):
        first, ones = (LAST_X if axis == scan.is_transposed else LAST_Y) + scan.last_offset, 0
        for prefix in range(longest):
            context = first + (prefix >> scan.last_shift)
            endings.prefix_costs[axis][prefix] = ones + bin_cost(block.contexts, context, 0)
            ones += bin_cost(block.contexts, context, 1)
        endings.prefix_costs[axis][longest] = ones


def ending_cost(endings: Endings, block: Quantised, group: int, order: int) -> int:
    place = block.scan.places[order]
    x, y = last_prefix(4 * (group & 7) + (place & 3)), last_prefix(4 * (group >> 3) + (place >> 2))
    suffixes = last_suffix_length(x) + last_suffix_length(y)
    return endings.prefix_costs[0][x] + endings.prefix_costs[1][y] + ONE_BIT * suffixes


def decide_group(block: Quantised, order: int, contexts: cython.p_uchar, endings: Endings) -> GroupChoice:
    group = block.scan.groups[order]
    coefficients = block.coefficients + group_start(block.scan, group)
    exact, flags_after = cython.declare(cython.int[16]), cython.declare(cython.int[16])
    open_orders = 0
    for i in range(16):
        exact[i] = exact_value(block, coefficients[block.scan.offsets[i]])
        open_orders |= one_if(exact[i] >= HALF_STEP) << i
    last = highest_bit(open_orders) if order == block.last else 16
    zero_flags = 0
    for i in range(min(last, 15), -1, -1):
        flags_after[i] = zero_flags
        zero_flags += bin_cost(block.contexts, contexts[i], 0)

    choice, coder = cython.declare(GroupChoice), level_coder(block, order)
    choice.ending_change, choice.ending, choice.has_large = NO_ENDING, 0, False
    change = cython.declare(cython.longlong, 0)  # to the cost of a group of zeros
    present = 0
    while open_orders:
        i = highest_bit(open_orders)
        open_orders ^= 1 << i
        level = (exact[i] + HALF_STEP) >> STEP_SHIFT
        cost = level_cost(cython.address(coder), exact[i], level)
        if level > 1:
            lower = level_cost(cython.address(coder), exact[i], level - 1)
            level, cost = level - one_if(lower < cost), min(lower, cost)
        flag = bin_cost(block.contexts, contexts[i], 1)
        cost += flag - bin_cost(block.contexts, contexts[i], 0)
        if cost >= 0 and i != last:
            continue
        if endings.is_open and not choice.has_large:
            ending_change = ending_cost(endings, block, group, i) - flag - flags_after[i] - change
            choice.ending = i if ending_change < choice.ending_change else choice.ending
            choice.ending_change = min(ending_change, choice.ending_change)
        choice.has_large |= level > 1
        change += cost
        present |= 1 << i
        block.magnitudes[order][i] = level
        advance(cython.address(coder), level)
    block.present[order] = present
    choice.cost, choice.flags_large = zero_flags + change, coder.run == 0
    return choice


def end_at(block: Quantised, position: int) -> None:
    for order in range((position >> 4) + 1, block.last + 1):
        block.coded &= ~group_bit(block.scan.groups[order])
    block.last = position >> 4
    block.present[block.last] &= (2 << (position & 15)) - 1


def quantise(kernels: Kernels, block: Quantised, cbf_context: int) -> int:
    """Decides the magnitudes, and returns their cost with that of the coded block flag."""
    scan, empty_block = block.scan, bin_cost(block.contexts, cbf_context, 0)
    groups = kernels.find_groups(block.coefficients, scan.log2, block.quantiser.zero_limits[scan.log2])
    if not groups:
        block.last = -1
        return empty_block
    block.last, block.coded = last_group_order(scan, groups), 0
    endings = cython.declare(Endings)
    start_endings(cython.address(endings), block)
    total = cython.declare(cython.longlong, 0)
    ending_change, ending = cython.declare(cython.longlong, NO_ENDING), 0
    after_large = False
    for order in range(block.last, -1, -1):
        group, is_flagged = scan.groups[order], bool(0 < order < block.last)
        neighbours = coded_neighbours(block.coded, group)
        empty_group = bin_cost(block.contexts, coded_group_context(scan, neighbours), 0)
        if is_flagged and not groups & group_bit(group):
            block.present[order] = 0
            total += empty_group
            continue
        contexts = significance_contexts(scan, order, neighbours)
        block.sets[order] = level_set(scan, order, after_large)
        choice = decide_group(block, order, contexts, cython.address(endings))
        if is_flagged:
            flags = bin_cost(block.contexts, coded_group_context(scan, neighbours), 1)
            if block.present[order] == 1:
                flags -= bin_cost(block.contexts, contexts[0], 1)  # it is inferred
            if block.present[order] == 0 or empty_group < choice.cost + flags:
                block.present[order] = 0
                total += empty_group
                continue
            total += flags
        if choice.ending_change != NO_ENDING and choice.ending_change - total < ending_change:
            ending_change, ending = choice.ending_change - total, 16 * order + choice.ending
        endings.is_open &= not choice.has_large
        after_large = choice.flags_large
        block.coded |= group_bit(group)
        total += choice.cost
    total += ending_change + bin_cost(block.contexts, cbf_context, 1)
    if total >= empty_block:
        block.last = -1
        return empty_block
    end_at(block, ending)
    return total


def store_levels(block: Quantised, levels: cython.p_short) -> None:
    """In raster order, with the signs of the coefficients."""
    scan = block.scan
    if scan.log2 == 2:
        memset(levels, 0, 32)  # a constant size needs no call
    else:
        memset(levels, 0, 2 << 2 * scan.log2)
    for order in range(block.last + 1):
        start, present = group_start(scan, scan.groups[order]), block.present[order]
        while present:
            i = lowest_bit(present)
            present &= present - 1
            sign = block.coefficients[start + scan.offsets[i]] >> 15
            levels[start + scan.offsets[i]] = (block.magnitudes[order][i] ^ sign) - sign
