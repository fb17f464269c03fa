"""What a bin costs: the information of its value at the probability that its context's state stands for."""

import math

from cython.cimports.bitskip.bitstream.cabac.bins import ONE_BIT

from bitskip.bitstream.cabac.tables import state_after


def _cost(state: int, is_lps: int) -> int:
    lps_probability = 0.5 * math.pow(0.01875 / 0.5, (state >> 1) / 63)
    return round(-ONE_BIT * math.log2(lps_probability if is_lps else 1 - lps_probability))


def _step(state: int, value: int) -> int:
    is_lps = (state ^ value) & 1
    return _cost(state, is_lps) << 8 | state_after(state, is_lps)


BIN_COSTS = [_cost(state, state & 1) for state in range(128)]
BIN_STEPS = [_step(state, value) for state in range(128) for value in (0, 1)]
