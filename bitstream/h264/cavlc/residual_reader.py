"""7.3.5.3, 9.2: reads a macroblock's levels with CAVLC."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.cavlc.tables import (
    COEFF_TOKEN,
    RUN_BEFORE,
    TOTAL_ZEROS,
    Code,
    token_table,
    zeros_row,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.bitstream.h264.residual_blocks import next_block, start_levels, start_walk
from cython.cimports.bitskip.bitstream.h264.tables import Scan
from cython.cimports.bitskip.bitstream.reader import (
    BitReader,
    consume,
    fail,
    leading_zeros,
    peek,
    read_bits,
    unlikely,
    with_sign,
)
from cython.cimports.libc.stdint import int32_t

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.cavlc.residual_reader import (
        MAX_LEVEL_PREFIX,
        MAX_ZEROS,
        RUN_BITS,
        RUN_LOOKUP,
        TOKEN_BITS,
        TOKEN_LOOKUP,
        ZEROS_LOOKUP,
        Symbol,
    )


def read_cavlc_residual(parser: SliceParser) -> None:
    mb, around, reader = parser.mb, cython.address(parser.around), cython.address(parser.reader)
    walk = start_walk(cython.address(parser.slice), mb)
    while walk.remaining:
        block = next_block(cython.address(walk))
        token = read_token(reader, token_table(mb, around, block), block.size)
        if token:
            mb.total_coeff[block.index] = token >> 2
            levels = start_levels(mb, cython.address(parser.residual), block)
            read_block(parser, levels, block.scan, block.size, token)


def look_up(lookup: Symbol, count: int, bits: int) -> Symbol:
    """The code at the top of `bits`, found by its leading zeros and the `count` bits after its first 1."""
    zeros = leading_zeros(bits | cython.cast(cython.ulonglong, 1) << (63 - MAX_ZEROS))
    following = cython.cast(cython.int, bits << zeros << 1 >> (64 - count))
    return lookup[(zeros << count) + following]


def read_token(reader: BitReader, table: int, size: int) -> int:
    """9.2.1: coeff_token, as 4 * total_coeff + trailing_ones."""
    token = look_up(TOKEN_LOOKUP[table], TOKEN_BITS, peek(reader))
    if unlikely(token.length == 0 or token.value >> 2 > size):
        fail(reader, b"the code is not valid", b"coeff_token")
        return 0
    consume(reader, token.length, b"coeff_token", token.value >> 2)
    return token.value


def read_escaped_level(parser: SliceParser, suffix_length: int) -> int:
    """9.2.2.1: levelCode for a level_prefix of 14 or more."""
    reader = cython.address(parser.reader)
    prefix = leading_zeros(peek(reader))
    if prefix > MAX_LEVEL_PREFIX:
        fail(reader, b"the code is too long", b"level_prefix")
        return 0
    consume(reader, prefix + 1, b"level_prefix", prefix)
    if prefix == 14:
        return (14 << suffix_length) + read_bits(reader, suffix_length or 4, b"level_suffix")
    if prefix > 15:
        parser.longest_level_prefix = max(parser.longest_level_prefix, prefix)
    code = (15 << max(suffix_length, 1)) + read_bits(reader, prefix - 3, b"level_suffix")
    return code + (1 << (prefix - 3)) - 4096


def read_levels(parser: SliceParser, values: Levels, total: int, trailing_ones: int) -> None:
    """9.2.2: from the last in scan order to the first."""
    reader = cython.address(parser.reader)
    signs = cython.cast(cython.int, peek(reader) >> 61)
    for index in range(3):  # as if there were three trailing ones; other levels take the places of the rest
        values[index] = 1 - 2 * (signs >> (2 - index) & 1)
    consume(reader, trailing_ones, b"trailing_ones_sign_flag", signs >> (3 - trailing_ones))
    suffix_length = cython.declare(cython.int, (total > 10) & (trailing_ones < 3))
    bias = cython.declare(cython.int, 2 if trailing_ones < 3 else 0)
    code = cython.declare(cython.int)
    for index in range(trailing_ones, total):
        bits = peek(reader)
        prefix = leading_zeros(bits)
        if unlikely(prefix >= 14):
            code = read_escaped_level(parser, suffix_length)
        else:
            suffix = cython.cast(cython.int, bits << prefix >> (63 - suffix_length)) - (1 << suffix_length)
            code = (prefix << suffix_length) + suffix
            consume(reader, prefix + 1, b"level_prefix", prefix)
            consume(reader, suffix_length, b"level_suffix", suffix)
        magnitude = (code + bias + 2) >> 1
        values[index] = with_sign(magnitude, code & 1)
        bias = 0
        suffix_length = max(suffix_length, 1)
        suffix_length += (magnitude > 3 << (suffix_length - 1)) & (suffix_length < 6)


def read_block(parser: SliceParser, levels: Levels, scan: Scan, size: int, token: int) -> None:
    """7.3.5.3.2, after a coeff_token that is not 0, into levels that are cleared."""
    reader = cython.address(parser.reader)
    values = cython.declare(int32_t[16])
    total = token >> 2
    read_levels(parser, values, total, token & 3)
    zeros_left = cython.declare(cython.int, 0)
    if total < size:
        symbol = look_up(ZEROS_LOOKUP[zeros_row(total, size)], RUN_BITS, peek(reader))
        if unlikely(symbol.length == 0 or total + symbol.value > size):
            fail(reader, b"the code is not valid", b"total_zeros")
            return
        zeros_left = symbol.value
        consume(reader, symbol.length, b"total_zeros", zeros_left)
    place = total + zeros_left - 1
    levels[scan[place]] = values[0]
    for index in range(1, total):
        if zeros_left:
            symbol = look_up(RUN_LOOKUP[min(zeros_left, 7)], RUN_BITS, peek(reader))
            if unlikely(symbol.length == 0 or symbol.value > zeros_left):
                fail(reader, b"the code is not valid", b"run_before")
                return
            consume(reader, symbol.length, b"run_before", symbol.value)
            zeros_left -= symbol.value
            place -= symbol.value
        place -= 1
        levels[scan[place]] = values[index]


def invert(lookup: Symbol, bits: int, codes: Code, count: int) -> None:
    """Fills a table for `look_up` from the codes of the values below `count`."""
    for index in range((MAX_ZEROS + 1) << bits):
        zeros, following = index >> bits, index & ((1 << bits) - 1)
        pattern = (1 << bits | following) << (30 - bits - zeros)  # 31 bits that start with that
        for value in range(count):
            if codes[value].length and pattern >> (31 - codes[value].length) == codes[value].value:
                lookup[index].length = codes[value].length
                lookup[index].value = value


for row in range(6):
    invert(TOKEN_LOOKUP[row], TOKEN_BITS, COEFF_TOKEN[row], 68)
for row in range(26):
    invert(ZEROS_LOOKUP[row], RUN_BITS, TOTAL_ZEROS[row], 16)
for row in range(8):
    invert(RUN_LOOKUP[row], RUN_BITS, RUN_BEFORE[row], 16)
