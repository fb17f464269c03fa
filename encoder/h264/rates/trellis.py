# distutils: extra_compile_args = -finline-limit=1500
"""The rate of a block under CABAC, and trellis quantisation: the levels with the least RD cost.

Contexts are held at their states before the block. What a level costs then depends on the levels after it
only through their history (9.3.3.1.3), so eight paths through the block hold the best of all choices. With
`rdoq` at 1 only two are followed, which is quicker and nearly as good.
Distortion is reckoned on the coefficients, in 1/65536 of a squared step.
"""

import cython
from cython.cimports.bitskip.bitstream.cabac.bins import BIN_COSTS, BIT_SHIFT
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    AFTER_MORE,
    AFTER_ONE,
    BLOCK_CONTEXTS,
    FIRST_BIN_INCREMENTS,
    States,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels
from cython.cimports.bitskip.bitstream.reader import with_sign
from cython.cimports.bitskip.encoder.h264.rates.trellis import ESCAPE_LEVEL, HISTORIES, UNREACHED, BlockRates
from cython.cimports.bitskip.encoder.h264.residual.types import (
    BIT,
    RATE_SHIFT,
    BlockCode,
    Coefficients,
    Quantiser,
)
from cython.cimports.bitskip.picture.bits import highest_bit, lowest_bit
from cython.cimports.libc.stdint import INT32_MAX, int64_t, uint64_t
from cython.cimports.libc.stdlib import abs

BLOCK_SIZES = cython.declare(cython.int[6], [16, 15, 16, 4, 15, 64])  # by category


def state_rate(state: int, value: int) -> int:
    return (BIN_COSTS[state ^ value] + (1 << (BIT_SHIFT - RATE_SHIFT - 1))) >> (BIT_SHIFT - RATE_SHIFT)


def fill_block_rates(rates: BlockRates, states: States, category: int) -> None:
    contexts = cython.address(BLOCK_CONTEXTS[0][category])
    for increment in range(4):
        for value in range(2):
            rates.coded_flag[increment][value] = state_rate(states[contexts.coded_flag + increment], value)
    zeros, end = 0, BLOCK_SIZES[category] - 1
    for position in range(end):
        significant = states[contexts.significant + contexts.significant_increments[position]]
        last = states[contexts.last + contexts.last_increments[position]]
        rates.as_last[position] = zeros + state_rate(significant, 1) + state_rate(last, 1)
        rates.as_earlier[position] = (
            state_rate(significant, 1) + state_rate(last, 0) - state_rate(significant, 0)
        )
        zeros += state_rate(significant, 0)
    rates.as_last[end] = zeros
    for history in range(HISTORIES):
        first = states[contexts.level + FIRST_BIN_INCREMENTS[history]]
        later = states[contexts.level + contexts.later_bin_increments[history]]
        rates.level[history][1] = BIT + state_rate(first, 0)
        prefix, one, zero = BIT + state_rate(first, 1), state_rate(later, 1), state_rate(later, 0)
        for magnitude in range(2, ESCAPE_LEVEL):
            rates.level[history][magnitude] = prefix + zero
            prefix += one
        rates.level[history][ESCAPE_LEVEL] = prefix + BIT


def level_rate(rates: BlockRates, history: int, magnitude: int) -> int:
    if magnitude <= ESCAPE_LEVEL:
        return rates.level[history][magnitude]
    return rates.level[history][ESCAPE_LEVEL] + 2 * BIT * highest_bit(magnitude - ESCAPE_LEVEL + 1)


def exact_level(quantiser: Quantiser, coefficients: Coefficients, index: int) -> int:
    """A coefficient's magnitude, in 1/256 of a step."""
    return abs(coefficients[index]) * quantiser.scale[index] >> (quantiser.shift - 8)


def history_after(history: int, magnitude: int) -> int:
    return AFTER_ONE[history] if magnitude == 1 else AFTER_MORE[history]


def lowering_loss(
    quantiser: Quantiser, coefficients: Coefficients, index: int, magnitude: int, rate_of_distortion: int
) -> int:
    """The distortion that a level one less would add, as the rate that is worth as much."""
    excess = min(exact_level(quantiser, coefficients, index) - 256 * magnitude, 512)
    return (512 * excess + 65536) * rate_of_distortion >> 16


def lowered_on_two_paths(
    rates: BlockRates,
    quantiser: Quantiser,
    coefficients: Coefficients,
    levels: Levels,
    significant: int,
    flag_rate: int,
) -> int:
    """As `lowered_on_all_paths`, with the path that has dropped every level so far, and the best other."""
    empty_cost, cost, history = 0, cython.cast(cython.int, UNREACHED), 0
    rate_of_distortion = (BIT << 16) // max(quantiser.lambda_steps, 256)
    dropped = lowered = cython.cast(uint64_t, 0)
    while significant:
        position = highest_bit(significant)
        bit = cython.cast(uint64_t, 1) << position
        significant ^= bit
        index = quantiser.scan[position]
        magnitude = abs(levels[index])
        loss = lowering_loss(quantiser, coefficients, index, magnitude, rate_of_distortion)
        as_last = empty_cost + rates.as_last[position] + flag_rate
        as_earlier = cost + rates.as_earlier[position]
        if magnitude == 1:
            as_last, as_earlier = as_last + rates.level[0][1], as_earlier + rates.level[history][1]
            kept, without = min(as_last, as_earlier), cost + loss
            kept_history = 1 if as_last < as_earlier else AFTER_ONE[history]
            kept_lowered = dropped if as_last < as_earlier else lowered
            history = history if without < kept else kept_history
            lowered = lowered | bit if without < kept else kept_lowered
            cost = min(without, kept)
            empty_cost, dropped = empty_cost + loss, dropped | bit
            continue
        if as_last < as_earlier:
            as_earlier, history, lowered = as_last, 0, dropped
        cost = level_rate(rates, history, magnitude)
        smaller = level_rate(rates, history, magnitude - 1) + loss
        if smaller < cost:
            cost, magnitude, lowered = smaller, magnitude - 1, lowered | bit
        cost, history, empty_cost = as_earlier + cost, history_after(history, magnitude), UNREACHED
    return dropped if empty_cost < cost else lowered


def lowered_on_all_paths(
    rates: BlockRates,
    quantiser: Quantiser,
    coefficients: Coefficients,
    levels: Levels,
    significant: int,
    flag_rate: int,
) -> int:
    """A mask of the scan positions whose level is better one less.

    A path's cost is its rate, with the distortion that lowering adds turned into rate. History 0 is the path
    on which every level so far was dropped.
    """
    costs, lowered = cython.declare(cython.int[16]), cython.declare(uint64_t[16])
    rate_of_distortion = (BIT << 16) // max(quantiser.lambda_steps, 256)
    costs[0], lowered[0] = 0, 0
    alive, old = 1, 0  # a mask of histories, and the half of the arrays that holds them
    while significant:
        position = highest_bit(significant)
        bit = cython.cast(uint64_t, 1) << position
        significant ^= bit
        index = quantiser.scan[position]
        magnitude = abs(levels[index])
        loss = lowering_loss(quantiser, coefficients, index, magnitude, rate_of_distortion)

        new, reached = HISTORIES - old, 0
        for history in range(HISTORIES):
            costs[new + history] = INT32_MAX
        if magnitude == 1:
            remaining = reached = alive
            while remaining:
                history = lowest_bit(remaining)
                remaining &= remaining - 1
                costs[new + history], lowered[new + history] = (
                    costs[old + history] + loss,
                    lowered[old + history] | bit,
                )
        while alive:
            history = lowest_bit(alive)
            alive &= alive - 1
            base = costs[old + history] + (
                rates.as_earlier[position] if history else rates.as_last[position] + flag_rate
            )
            path = lowered[old + history]
            after = history_after(history, magnitude)
            cost = base + level_rate(rates, history, magnitude)
            reached |= 1 << after
            if cost < costs[new + after]:
                costs[new + after], lowered[new + after] = cost, path
            if magnitude > 1 and loss < 8 * BIT:
                after = history_after(history, magnitude - 1)
                cost = base + level_rate(rates, history, magnitude - 1) + loss
                reached |= 1 << after
                if cost < costs[new + after]:
                    costs[new + after], lowered[new + after] = cost, path | bit
        alive, old = reached, new

    best = old + lowest_bit(alive)
    for history in range(old, old + HISTORIES):
        if costs[history] < costs[best]:
            best = history
    return lowered[best]


def quantise_by_trellis(
    rates: BlockRates,
    quantiser: Quantiser,
    coefficients: Coefficients,
    levels: Levels,
    significant: int,
    empty_rate: int,
    coded_rate: int,
) -> BlockCode:
    """Of a block with at least one level. The two rates are those of its coded_block_flag."""
    lowered, flag_rate = cython.declare(uint64_t, 0), coded_rate - empty_rate
    if quantiser.rdoq == 1:
        lowered = lowered_on_two_paths(rates, quantiser, coefficients, levels, significant, flag_rate)
    elif quantiser.rdoq:
        lowered = lowered_on_all_paths(rates, quantiser, coefficients, levels, significant, flag_rate)
    count = rate = history = saved = 0
    while significant:
        position = highest_bit(significant)
        significant ^= cython.cast(uint64_t, 1) << position
        index = quantiser.scan[position]
        magnitude = abs(levels[index]) - cython.cast(cython.int, lowered >> position & 1)
        levels[index] = with_sign(magnitude, levels[index] < 0)
        if magnitude:
            rate += rates.as_earlier[position] if count else rates.as_last[position] + coded_rate
            rate += level_rate(rates, history, magnitude)
            history = history_after(history, magnitude)
            count += 1
            kept = 256 * min(magnitude, 8)  # larger levels pay in any case, and would overflow
            saved += kept * (2 * min(exact_level(quantiser, coefficients, index), 2048) - kept)
    if not count:
        return BlockCode(count=0, rate=empty_rate, gain=0)
    gain = saved - (cython.cast(int64_t, quantiser.lambda_steps) * (rate - empty_rate) >> RATE_SHIFT)
    return BlockCode(count=count, rate=rate, gain=min(gain, 1 << 26) if quantiser.lambda_steps else 0)
