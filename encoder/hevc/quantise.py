"""Rate-distortion optimised quantisation, with HM's three decisions.

Going back from the last coefficient, each becomes its nearest level, the one below, or 0. A group is emptied
if that is cheaper. Then the block may end at an earlier level, as long as only levels of 1 are lost.
"""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT, bin_cost
from cython.cimports.bitskip.bitstream.hevc.contexts import LAST_X, LAST_Y
from cython.cimports.bitskip.bitstream.hevc.scans import (
    Scan,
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
    FlagCosts,
    Quantised,
    Quantiser,
    Rates,
    advance,
    level_coder,
    level_cost,
)
from cython.cimports.bitskip.encoder.hevc.quantise import NO_ENDING, GroupChoice
from cython.cimports.bitskip.picture.bits import highest_bit, lowest_bit
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.kernels import Kernels
from cython.cimports.bitskip.picture.hevc.residual import LEVEL_SCALES, qp_offset
from cython.cimports.libc.math import llrint
from cython.cimports.libc.string import memset


def make_quantiser(qp: int, depth: int, weight: float) -> Quantiser:
    """`weight` is the worth of a squared error at 8 bits: 1 / lambda. Coefficients ignore the depth."""
    quantiser, level_scale = cython.declare(Quantiser), LEVEL_SCALES[qp % 6]
    quantiser.qp = qp + qp_offset(depth)
    quantiser.scale = ((1 << 20) + level_scale // 2) // level_scale
    quantiser.shift = 21 + qp // 6 - STEP_SHIFT
    for log2 in range(6):
        quantiser.zero_limits[log2] = ((HALF_STEP << (quantiser.shift - log2)) - 1) // quantiser.scale
    step = (level_scale << qp // 6) / 64.0
    quantiser.step_cost = llrint(step * step * weight * ONE_BIT)
    quantiser.error_cost = llrint(256 * weight * ONE_BIT / (1 << 2 * (depth - 8)))
    return quantiser


def rate_prefixes(rates: Rates, scan: Scan) -> None:
    longest = 2 * scan.log2 - 1
    for axis in range(2):
        first, ones = (LAST_Y if axis else LAST_X) + scan.last_offset, 0
        for prefix in range(longest + 1):
            context = first + (min(prefix, longest - 1) >> scan.last_shift)
            end = bin_cost(rates.contexts, context, 0) if prefix < longest else 0
            rates.prefixes[axis][prefix] = ones + end + ONE_BIT * last_suffix_length(prefix)
            ones += bin_cost(rates.contexts, context, 1)


def flag_costs(rates: Rates, scan: Scan, order: int, neighbours: int) -> FlagCosts:
    index = 8 * scan.kind + 4 * one_if(order > 0) + neighbours
    flags = rates.flags + index
    if not rates.known >> index & 1:
        rates.known |= 1 << index
        contexts, states, zeros = significance_contexts(scan, order, neighbours), rates.contexts, 0
        for i in range(16):
            zero, one = bin_cost(states, contexts[i], 0), bin_cost(states, contexts[i], 1)
            flags.zeros_below[i], flags.ones[i] = zeros, one - zero
            zeros += zero
        flags.zeros_below[16] = zeros
    return flags


def ending_cost(block: Quantised, group: int, order: int) -> int:
    place, swapped = block.scan.places[order], block.scan.is_transposed
    x, y = last_prefix(4 * (group & 7) + (place & 3)), last_prefix(4 * (group >> 3) + (place >> 2))
    return block.rates.prefixes[one_if(swapped)][x] + block.rates.prefixes[1 - swapped][y]


def decide_group(
    kernels: Kernels, block: Quantised, order: int, flags: FlagCosts, may_end: bool
) -> GroupChoice:
    scan, quantiser, exact = block.scan, block.quantiser, block.exact[order]
    group, shift, limit = scan.groups[order], quantiser.shift - scan.log2, quantiser.zero_limits[scan.log2]
    coefficients = block.coefficients + group_start(scan, group)
    undecided = kernels.divide_group(
        coefficients, scan.log2, scan.places, quantiser.scale, shift, limit, exact
    )
    last = highest_bit(undecided) if order == block.last else 16
    choice, coder = cython.declare(GroupChoice), level_coder(block, order)
    choice.cost, choice.may_end = flags.zeros_below[16], may_end
    choice.ending_change, choice.ending = NO_ENDING, 0
    present = 0
    while undecided:
        i = highest_bit(undecided)
        undecided ^= 1 << i
        level = (exact[i] + HALF_STEP) >> STEP_SHIFT
        cost = level_cost(cython.address(coder), exact[i], level)
        if level > 1:
            lower = level_cost(cython.address(coder), exact[i], level - 1)
            level, cost = level - one_if(lower < cost), min(lower, cost)
        if cost + flags.ones[i] >= 0 and i != last:
            continue
        if choice.may_end:  # that would save all from this flag up
            ending_change = ending_cost(block, group, i) - (
                choice.cost - flags.zeros_below[i] + flags.ones[i]
            )
            choice.ending = i if ending_change < choice.ending_change else choice.ending
            choice.ending_change = min(ending_change, choice.ending_change)
            choice.may_end = level == 1
        choice.cost += cost + flags.ones[i]
        present |= 1 << i
        block.magnitudes[order][i] = level
        advance(cython.address(coder), level)
    block.present[order] = present
    choice.flags_large = coder.run == 0
    return choice


def end_at(block: Quantised, position: int) -> None:
    for order in range((position >> 4) + 1, block.last + 1):
        block.coded &= ~group_bit(block.scan.groups[order])
    block.last = position >> 4
    block.present[block.last] &= (2 << (position & 15)) - 1


def quantise(kernels: Kernels, block: Quantised, cbf_context: int) -> int:
    """Decides the magnitudes, and returns their cost with that of the coded block flag."""
    scan, empty_block = block.scan, bin_cost(block.rates.contexts, cbf_context, 0)
    groups = kernels.find_groups(block.coefficients, scan.log2, block.quantiser.zero_limits[scan.log2])
    if not groups:
        block.last = -1
        return empty_block
    block.last, block.coded = last_group_order(scan, groups), 0
    if not block.rates.known:
        rate_prefixes(block.rates, scan)
    total = cython.declare(cython.longlong, 0)
    ending_change, ending = cython.declare(cython.longlong, NO_ENDING), 0
    after_large, may_end = False, True
    for order in range(block.last, -1, -1):
        group, is_flagged = scan.groups[order], bool(0 < order < block.last)
        neighbours = coded_neighbours(block.coded, group)
        empty_group = bin_cost(block.rates.contexts, coded_group_context(scan, neighbours), 0)
        if is_flagged and not groups & group_bit(group):
            block.present[order] = 0
            total += empty_group
            continue
        costs = flag_costs(block.rates, scan, order, neighbours)
        block.sets[order] = level_set(scan, order, after_large)
        choice = decide_group(kernels, block, order, costs, may_end)
        if is_flagged:
            flags = bin_cost(block.rates.contexts, coded_group_context(scan, neighbours), 1)
            if block.present[order] == 1:
                flags -= costs.zeros_below[1] + costs.ones[0]  # it is inferred
            if block.present[order] == 0 or empty_group < choice.cost + flags:
                block.present[order] = 0
                total += empty_group
                continue
            total += flags
        if choice.ending_change != NO_ENDING and choice.ending_change - total < ending_change:
            ending_change, ending = choice.ending_change - total, 16 * order + choice.ending
        after_large, may_end = choice.flags_large, choice.may_end
        block.coded |= group_bit(group)
        total += choice.cost
    total += ending_change + bin_cost(block.rates.contexts, cbf_context, 1)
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
