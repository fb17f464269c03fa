# distutils: extra_compile_args = -finline-limit=1500
"""7.3.5.3.3: reads a macroblock's levels with CABAC."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import (
    ArithmeticDecoder,
    decode_bypass,
    decode_decision,
    decoded_bits,
)
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    AFTER_MORE,
    AFTER_ONE,
    BLOCK_CONTEXTS,
    FIRST_BIN_INCREMENTS,
    BlockContexts,
    CodedAround,
    States,
    coded_flag_context,
)
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import cabac_escape
from cython.cimports.bitskip.bitstream.h264.parser import Name, SliceParser, traced
from cython.cimports.bitskip.bitstream.h264.residual_blocks import (
    LUMA_8X8,
    Block,
    next_block,
    start_levels,
    start_walk,
)
from cython.cimports.bitskip.bitstream.reader import has_failed, unlikely, with_sign
from cython.cimports.bitskip.bitstream.trace import TraceLog, log_element
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_444
from cython.cimports.libc.stdint import uint8_t

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.cabac.residual_reader import Positions


def read_cabac_residual(parser: SliceParser, states: States, around: CodedAround) -> None:
    mb = parser.mb
    walk = start_walk(cython.address(parser.slice), mb)
    while walk.remaining:
        block = next_block(cython.address(walk))
        if block.category != LUMA_8X8 or parser.slice.chroma_format == CHROMA_444:
            state = states + coded_flag_context(mb.coded_blocks, around, block)
            if not traced(parser, b"coded_block_flag", decode_decision(cython.address(parser.engine), state)):
                continue
        if unlikely(parser.reader.trace != cython.NULL):  # two calls, so that each is compiled for its case
            read_block(parser, states, block, parser.reader.trace)
        else:
            read_block(parser, states, block, cython.NULL)


def traced_at(parser: SliceParser, trace: TraceLog, engine: ArithmeticDecoder, name: Name, value: int) -> int:
    """`traced`, for a copy of the engine."""
    if trace != cython.NULL and not has_failed(cython.address(parser.reader)):
        log_element(trace, name, decoded_bits(engine), value)
    return value


def read_significance_map(
    parser: SliceParser,
    trace: TraceLog,
    engine: ArithmeticDecoder,
    states: States,
    contexts: BlockContexts,
    size: int,
    positions: Positions,
) -> int:
    """Finds the scan positions that have levels, and returns their number."""
    significant, last = states + contexts.significant, states + contexts.last
    significant_increments, last_increments = contexts.significant_increments, contexts.last_increments
    count = 0
    for position in range(size - 1):
        state = significant + significant_increments[position]
        if traced_at(parser, trace, engine, b"significant_coeff_flag", decode_decision(engine, state)):
            positions[count] = position
            count += 1
            state = last + last_increments[position]
            if traced_at(
                parser, trace, engine, b"last_significant_coeff_flag", decode_decision(engine, state)
            ):
                return count
    positions[count] = size - 1
    return count + 1


def read_block(parser: SliceParser, states: States, block: Block, trace: TraceLog) -> None:
    """After its coded_block_flag."""
    levels = start_levels(parser.mb, cython.address(parser.residual), block)
    contexts = cython.address(BLOCK_CONTEXTS[parser.mb.is_field][block.category])
    copy = parser.engine  # which stays in registers
    engine = cython.address(copy)
    positions = cython.declare(uint8_t[64])
    count = read_significance_map(parser, trace, engine, states, contexts, block.size, positions)
    states += contexts.level
    history = cython.declare(cython.int, 0)
    for index in range(count - 1, -1, -1):
        size = cython.declare(cython.int, 1)
        if decode_decision(engine, states + FIRST_BIN_INCREMENTS[history]):
            size, state = 2, states + contexts.later_bin_increments[history]
            while size < 15 and decode_decision(engine, state):
                size += 1
            if unlikely(size == 15):
                parser.engine = copy
                size += cabac_escape(parser, 0, b"coeff_abs_level_minus1")
                copy = parser.engine
            history = AFTER_MORE[history]
        else:
            history = AFTER_ONE[history]
        traced_at(parser, trace, engine, b"coeff_abs_level_minus1", size - 1)
        sign = traced_at(parser, trace, engine, b"coeff_sign_flag", decode_bypass(engine))
        levels[block.scan[positions[index]]] = with_sign(size, sign)
    parser.engine = copy
