"""7.3.8.11: writes the levels of a transform block."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT, BinSink, put_bin, put_bypass, put_unary
from cython.cimports.bitskip.bitstream.hevc.contexts import LAST_X, LAST_Y
from cython.cimports.bitskip.bitstream.hevc.scans import (
    MAX_GREATER_1_FLAGS,
    Scan,
    coded_group_context,
    coded_neighbours,
    greater_1_context,
    greater_2_context,
    group_bit,
    group_start,
    hides_sign,
    last_group_order,
    last_prefix,
    last_suffix_length,
    level_set,
    next_rice,
    next_run,
    remainder_length,
    significance_contexts,
)
from cython.cimports.bitskip.bitstream.hevc.write_residual import Group
from cython.cimports.bitskip.picture.bits import highest_bit, lowest_bit
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.libc.stdlib import abs as magnitude_of


def occupied_groups(scan: Scan, levels: cython.p_short) -> int:
    groups, across = cython.declare(cython.ulonglong, 0), 1 << (scan.log2 - 2)
    for y in range(across):
        rows = cython.cast(cython.p_ulonglong, levels) + 4 * y * across  # a word is one row of a group
        for x in range(across):
            any_level = rows[x] | rows[x + across] | rows[x + 2 * across] | rows[x + 3 * across]
            groups |= cython.cast(cython.ulonglong, any_level != 0) << (8 * y + x)
    return groups


def collect(group: Group, scan: Scan, levels: cython.p_short) -> None:
    count = present = 0
    for order in range(15, -1, -1):
        level = levels[scan.offsets[order]]
        group.magnitudes[count] = level
        count += one_if(level != 0)
        present = 2 * present + one_if(level != 0)
    signs = 0
    for i in range(count):
        signs = 2 * signs + one_if(group.magnitudes[i] < 0)
        group.magnitudes[i] = magnitude_of(group.magnitudes[i])
    group.count, group.present, group.signs = count, present, signs


def write_last_prefix(sink: BinSink, scan: Scan, context: int, prefix: int) -> None:
    for i in range(min(prefix + 1, 2 * scan.log2 - 1)):
        put_bin(sink, context + scan.last_offset + (i >> scan.last_shift), i < prefix)


def write_last_position(sink: BinSink, scan: Scan, group: int, order: int) -> None:
    x, y = 4 * (group & 7) + (scan.places[order] & 3), 4 * (group >> 3) + (scan.places[order] >> 2)
    if scan.is_transposed:
        x, y = y, x
    write_last_prefix(sink, scan, LAST_X, last_prefix(x))
    write_last_prefix(sink, scan, LAST_Y, last_prefix(y))
    x_length, y_length = last_suffix_length(last_prefix(x)), last_suffix_length(last_prefix(y))
    put_bypass(
        sink, x_length + y_length, (x & ((1 << x_length) - 1)) << y_length | (y & ((1 << y_length) - 1))
    )


def write_remainder(sink: BinSink, value: int, rice: int) -> None:
    """9.3.3.11."""
    if sink.engine == cython.NULL:
        sink.bits += remainder_length(value, rice) * ONE_BIT
    elif value >> rice < 3:
        put_unary(sink, value >> rice, 32)
        put_bypass(sink, rice, value & ((1 << rice) - 1))
    else:
        length = highest_bit(value - (2 << rice))
        put_unary(sink, 3 + length - rice, 32)
        put_bypass(sink, length, value - (2 << rice) - (1 << length))


def write_levels(sink: BinSink, group: Group, contexts: int, may_hide: bool) -> bool:
    """Flags, signs and remainders. True if a flag told of a magnitude above 1."""
    run, large = 1, 0
    for i in range(min(group.count, MAX_GREATER_1_FLAGS)):
        is_large = bool(group.magnitudes[i] > 1)
        put_bin(sink, greater_1_context(contexts, run), is_large)
        large |= is_large << i
        run = next_run(run, is_large)
    open_ended, first_large = large | (((1 << group.count) - 1) & (0xFFFF << MAX_GREATER_1_FLAGS)), -1
    if large:
        first_large = lowest_bit(large)
        put_bin(sink, greater_2_context(contexts), group.magnitudes[first_large] > 2)
        open_ended ^= one_if(group.magnitudes[first_large] == 2) << first_large
    hidden = hides_sign(may_hide, lowest_bit(group.present), highest_bit(group.present))
    put_bypass(sink, group.count - hidden, group.signs >> hidden)
    rice = 0
    while open_ended:
        i = lowest_bit(open_ended)
        open_ended &= open_ended - 1
        write_remainder(sink, group.magnitudes[i] - 1 - (i < MAX_GREATER_1_FLAGS) - (i == first_large), rice)
        rice = next_rice(rice, group.magnitudes[i])
    return large != 0


def write_residual(sink: BinSink, scan: Scan, may_hide: bool, levels: cython.p_short) -> None:
    """Some level must not be 0. With `may_hide`, parities must already tell the hidden signs."""
    coded = 1 if scan.log2 == 2 else occupied_groups(scan, levels) | 1
    last = last_group_order(scan, coded)
    group = cython.declare(Group)
    after_large = False
    for order in range(last, -1, -1):
        place = scan.groups[order]
        neighbours = coded_neighbours(coded, place)
        if 0 < order < last:
            put_bin(sink, coded_group_context(scan, neighbours), coded >> place & 1)
        if not coded & group_bit(place):
            continue
        collect(cython.address(group), scan, levels + group_start(scan, place))
        start, present = 15, group.present
        if order == last:
            write_last_position(sink, scan, place, highest_bit(present))
            start = highest_bit(present) - 1
        end = 0 if 0 < order < last and present == 1 else -1  # a flagged group is never empty
        contexts = significance_contexts(scan, order, neighbours)
        for i in range(start, end, -1):
            put_bin(sink, contexts[i], present >> i & 1)
        if group.count:
            after_large = write_levels(
                sink, cython.address(group), level_set(scan, order, after_large), may_hide
            )
