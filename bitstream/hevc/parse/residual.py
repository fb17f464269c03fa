"""7.3.8.11: parses the levels of a transform block. Loops work on a copy of the engine, in registers."""

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    ArithmeticDecoder,
    decode_bypass_bits,
    decode_decision,
    decoded_bits,
)
from cython.cimports.bitskip.bitstream.fault import set_range_fault
from cython.cimports.bitskip.bitstream.hevc.contexts import LAST_X, LAST_Y
from cython.cimports.bitskip.bitstream.hevc.parse.parser import (
    ElementName,
    Parser,
    peek_bypass,
    read_fixed,
    read_flag,
    take_bypass,
    traced,
)
from cython.cimports.bitskip.bitstream.hevc.parse.residual import Group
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
    last_suffix_length,
    level_set,
    next_rice,
    next_run,
    significance_contexts,
)
from cython.cimports.bitskip.picture.bits import highest_bit, lowest_bit
from cython.cimports.libc.string import memset


def parse_last_prefix(parser: Parser, scan: Scan, context: int, name: ElementName) -> int:
    copy = parser.engine
    engine, states = cython.address(copy), parser.contexts.states + context + scan.last_offset
    prefix, longest, shift = 0, 2 * scan.log2 - 1, scan.last_shift
    while prefix < longest and decode_decision(engine, states + (prefix >> shift)):
        prefix += 1
    parser.engine = copy
    return traced(parser.trace, engine, name, prefix)


def parse_last_suffix(parser: Parser, prefix: int, name: ElementName) -> int:
    if prefix < 4:
        return prefix
    length = last_suffix_length(prefix)
    return ((2 + (prefix & 1)) << length) + read_fixed(parser, length, name)


def parse_last_position(parser: Parser, scan: Scan) -> int:
    """The place of the last level in scan order."""
    x = parse_last_prefix(parser, scan, LAST_X, b"last_sig_coeff_x_prefix")
    y = parse_last_prefix(parser, scan, LAST_Y, b"last_sig_coeff_y_prefix")
    x = parse_last_suffix(parser, x, b"last_sig_coeff_x_suffix")
    y = parse_last_suffix(parser, y, b"last_sig_coeff_y_suffix")
    if scan.is_transposed:
        x, y = y, x
    return 16 * scan.group_order[8 * (y >> 2) + (x >> 2)] + scan.place_order[4 * (y & 3) + (x & 3)]


def parse_significance(
    parser: Parser, group: Group, contexts: cython.p_uchar, start: int, never_empty: bool
) -> None:
    copy = parser.engine
    engine, states, trace, count = cython.address(copy), parser.contexts.states, parser.trace, group.count
    for order in range(start, -1, -1):
        group.orders[count] = order
        if order == 0 and count == 0 and never_empty:
            count = 1
        else:
            count += traced(
                trace, engine, b"sig_coeff_flag", decode_decision(engine, states + contexts[order])
            )
    group.count = count
    parser.engine = copy


def parse_level_flags(parser: Parser, group: Group, contexts: int) -> bool:
    """Sets the magnitudes as far as flags tell them. True if one is above 1."""
    copy = parser.engine
    engine, trace = cython.address(copy), parser.trace
    states = parser.contexts.states + greater_1_context(contexts, 0)
    run, large = 1, 0
    for i in range(16):
        group.magnitudes[i] = 1
    for i in range(min(group.count, MAX_GREATER_1_FLAGS)):
        flag = traced(trace, engine, b"coeff_abs_level_greater1_flag", decode_decision(engine, states + run))
        group.magnitudes[i] = 1 + flag
        large |= flag << i
        run = next_run(run, flag)
    parser.engine = copy
    group.open_ended = large | (((1 << group.count) - 1) & (0xFFFF << MAX_GREATER_1_FLAGS))
    if large:
        flag = read_flag(parser, greater_2_context(contexts), b"coeff_abs_level_greater2_flag")
        group.magnitudes[lowest_bit(large)] += flag
        group.open_ended ^= (1 - flag) << lowest_bit(large)
    return large != 0


def decode_remainder(engine: ArithmeticDecoder, rice: int) -> int:
    """9.3.3.11. A prefix is cut off at 19 ones, which already give a level beyond 16 bits."""
    bins = peek_bypass(engine)
    ones = 19 - highest_bit((bins ^ 0xFFFFF) | 1)
    extra = max(ones - 3, 0)
    base, length = (min(ones, 3) + (1 << extra) - 1) << rice, ones + 1 + extra + rice
    if length <= 20:
        take_bypass(engine, bins, length)
        return base + (bins >> (20 - length) & ((1 << (extra + rice)) - 1))
    take_bypass(engine, bins, ones + 1)
    return base + decode_bypass_bits(engine, extra + rice)


def parse_remainders(parser: Parser, group: Group) -> None:
    copy = parser.engine
    engine, left, rice = cython.address(copy), group.open_ended, 0
    while left:
        i = lowest_bit(left)
        left &= left - 1
        group.magnitudes[i] += traced(
            parser.trace, engine, b"coeff_abs_level_remaining", decode_remainder(engine, rice)
        )
        rice = next_rice(rice, group.magnitudes[i])
        if group.magnitudes[i] > 32768:
            fault, position = cython.address(parser.fault), decoded_bits(engine)
            set_range_fault(fault, b"coeff_abs_level_remaining", position, group.magnitudes[i], 1, 32768)
    parser.engine = copy


def parse_levels(parser: Parser, group: Group, scan: Scan, may_hide: bool, levels: cython.p_short) -> None:
    """Signs and remainders. The last sign may be hidden in the parity of the sum."""
    count = group.count
    hidden = hides_sign(may_hide, group.orders[count - 1], group.orders[0])
    signs = read_fixed(parser, count - hidden, b"coeff_sign_flags") << hidden
    if group.open_ended:
        parse_remainders(parser, group)
    total = 0
    for i in range(count):
        total += group.magnitudes[i]
        negative = (signs | (total & hidden)) >> (count - 1 - i) & 1
        levels[scan.offsets[group.orders[i]]] = min((group.magnitudes[i] ^ -negative) + negative, 32767)


def parse_residual(parser: Parser, scan: Scan, may_hide: bool, levels: cython.p_short) -> None:
    if scan.log2 == 2:
        memset(levels, 0, 32)  # a constant size needs no call
    else:
        memset(levels, 0, 2 << 2 * scan.log2)
    last = parse_last_position(parser, scan)
    group = cython.declare(Group)
    coded = cython.declare(cython.ulonglong, 0)
    after_large = False
    for order in range(last >> 4, -1, -1):
        place = scan.groups[order]
        neighbours = coded_neighbours(coded, place)
        is_last, is_flagged = bool(order == last >> 4), bool(0 < order < last >> 4)
        if is_flagged and not read_flag(
            parser, coded_group_context(scan, neighbours), b"coded_sub_block_flag"
        ):
            continue
        coded |= group_bit(place)
        group.count, group.orders[0] = is_last, last & 15
        contexts = significance_contexts(scan, order, neighbours)
        start = (last & 15) - 1 if is_last else 15
        parse_significance(parser, cython.address(group), contexts, start, is_flagged)
        if group.count:
            after_large = parse_level_flags(
                parser, cython.address(group), level_set(scan, order, after_large)
            )
            parse_levels(parser, cython.address(group), scan, may_hide, levels + group_start(scan, place))
