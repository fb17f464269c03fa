"""7.3.5.3.3: writes a macroblock's levels with CABAC. A block that the record calls coded must have one."""

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    AFTER_MORE,
    AFTER_ONE,
    BLOCK_CONTEXTS,
    FIRST_BIN_INCREMENTS,
    coded_around,
    coded_flag_context,
)
from cython.cimports.bitskip.bitstream.h264.cabac.element_writer import put_escape
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels, Macroblock, Residual
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours
from cython.cimports.bitskip.bitstream.h264.residual_blocks import (
    LUMA_8X8,
    Block,
    levels_of,
    next_block,
    start_walk,
)
from cython.cimports.bitskip.bitstream.h264.writing import SliceWriter, write_bin, write_bypass
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.stdlib import abs


def write_cabac_residual(writer: SliceWriter, mb: Macroblock, around: Neighbours, residual: Residual) -> None:
    walk, coded = start_walk(writer.slice, mb), coded_around(mb, around)
    while walk.remaining:
        block = next_block(cython.address(walk))
        if block.category != LUMA_8X8:
            write_bin(
                writer, coded_flag_context(mb.coded_blocks, coded, block), mb.coded_blocks & block.mask != 0
            )
        if mb.coded_blocks & block.mask:
            put_block(writer, block, levels_of(residual, block))


def put_block(writer: SliceWriter, block: Block, levels: Levels) -> None:
    """After its coded_block_flag."""
    values = cython.declare(int32_t[64])
    contexts = cython.address(BLOCK_CONTEXTS[0][block.category])
    last, count = block.size - 1, 0
    while last and not levels[block.scan[last]]:
        last -= 1
    for position in range(last + 1):
        level = values[count] = levels[block.scan[position]]
        count += 1 if level else 0
        if position + 1 < block.size:
            write_bin(writer, contexts.significant + contexts.significant_increments[position], level != 0)
            if level:
                write_bin(writer, contexts.last + contexts.last_increments[position], position == last)

    history = cython.declare(cython.int, 0)
    for index in range(count - 1, -1, -1):
        size = abs(values[index])
        write_bin(writer, contexts.level + FIRST_BIN_INCREMENTS[history], size > 1)
        if size == 1:
            history = AFTER_ONE[history]
        else:
            for bin in range(2, min(size + 1, 15)):
                write_bin(writer, contexts.level + contexts.later_bin_increments[history], bin < size)
            if size >= 15:
                put_escape(writer, 0, size - 15)
            history = AFTER_MORE[history]
        write_bypass(writer, 1, values[index] < 0)
