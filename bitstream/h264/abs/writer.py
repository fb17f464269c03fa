"""Writes and prices the elements that ABS format 2 has in place of the standard's."""

import cython
from cython.cimports.bitskip.bitstream.cabac.bins import BIN_COSTS, BIT_SHIFT, ONE_BIT
from cython.cimports.bitskip.bitstream.h264.abs.syntax import ModeList, ModeLists, rank_of
from cython.cimports.bitskip.bitstream.h264.abs.tables import (
    FIRST_16X16_SYMBOL,
    PCM_SYMBOL,
    SENT_AT_4X4,
    SENT_AT_8X8,
    TYPE_CODES,
    TYPE_LENGTHS,
)
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import PREDICTED_MODE_FLAG, REMAINING_MODE
from cython.cimports.bitskip.bitstream.h264.cabac.element_writer import put_intra_mode
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_8X8,
    I_16X16,
    I_PCM,
    Macroblock,
    Residual,
    is_coded,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import Neighbours, predicted_intra_mode
from cython.cimports.bitskip.bitstream.h264.writing import (
    SliceWriter,
    write_bin,
    write_intra_mode,
    written_bits,
)
from cython.cimports.bitskip.bitstream.writer import write_bits
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES
from cython.cimports.bitskip.picture.h264.kernels import Values
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy


def write_joint_type(writer: SliceWriter, mb: Macroblock) -> None:
    """In place of mb_type and coded_block_pattern."""
    bits, table = cython.address(writer.bits), writer.surroundings.type_table
    symbol = cython.declare(cython.int, mb.coded_block_pattern)
    if mb.kind == I_PCM:
        symbol = PCM_SYMBOL
    elif mb.kind == I_16X16:
        symbol = FIRST_16X16_SYMBOL + (3 if symbol & 15 else 0) + (symbol >> 4)
    write_bits(bits, TYPE_LENGTHS[table][symbol], TYPE_CODES[table][symbol])
    if mb.kind == I_16X16:
        write_bits(bits, 2, mb.intra_16x16_mode)


def write_rank(writer: SliceWriter, list: ModeList, mode: int) -> None:
    """In truncated unary: the last entry needs no bit to end it, so a list of one takes none."""
    rank = rank_of(list, mode)
    length = min(rank + 1, list.count - 1)
    if writer.slice.cabac:
        for bin in range(length):
            write_bin(writer, list.contexts[bin], bin < rank)
    else:
        write_bits(cython.address(writer.bits), length, length > rank)


def write_late_modes(writer: SliceWriter, mb: Macroblock, around: Neighbours, lists: ModeLists) -> None:
    """The luma modes of Intra 4x4 or 8x8, after the levels."""
    start, step = written_bits(writer), 4 if mb.kind == I_8X8 else 1
    for index in range(16 // step):
        block = raster_block(step * index)
        mode = mb.intra_modes[block]
        if lists[block].count:
            write_rank(writer, lists + block, mode)
        elif writer.slice.cabac:
            put_intra_mode(writer, mode, predicted_intra_mode(mb, around, block))
        else:
            write_intra_mode(cython.address(writer.bits), mode, predicted_intra_mode(mb, around, block))
    writer.counts.modes += written_bits(writer) - start


def bin_cost(writer: SliceWriter, context: int, value: int) -> int:
    return BIN_COSTS[writer.states[context] ^ value] if writer.slice.cabac else ONE_BIT


def price_modes(writer: SliceWriter, list: ModeList, predicted: int, costs: Values, precision: int) -> None:
    """What each mode that can be sent would take, in bits with `precision` binary places."""
    passed, shift = 0, BIT_SHIFT - precision
    for rank in range(list.count - 1):
        costs[list.modes[rank]] = (passed + bin_cost(writer, list.contexts[rank], 0)) >> shift
        passed += bin_cost(writer, list.contexts[rank], 1)
    if list.count:
        costs[list.modes[list.count - 1]] = passed >> shift
        return
    for mode in range(BLOCK_MODES):
        cost = bin_cost(writer, PREDICTED_MODE_FLAG, mode == predicted)
        if mode != predicted:
            remainder = mode - 1 if mode > predicted else mode
            for place in range(3):
                cost += bin_cost(writer, REMAINING_MODE, remainder >> place & 1)
        costs[mode] = cost >> shift


def scan_by_mode(residual: Residual, mb: Macroblock) -> None:
    """Moves the luma levels of Intra 4x4 or 8x8 so that the zigzag meets them in their scans' order."""
    own = cython.declare(int32_t[64])
    step = 4 if mb.kind == I_8X8 else 1
    for index in range(16 // step):
        block = raster_block(step * index)
        if is_coded(mb, block):
            mode, levels = mb.intra_modes[block], residual.luma + (64 * index if step == 4 else 16 * block)
            sent_at = cython.declare(cython.p_uchar, SENT_AT_4X4[mode])
            if step == 4:
                sent_at = SENT_AT_8X8[mode]
            memcpy(own, levels, 16 * step * cython.sizeof(int32_t))
            for i in range(16 * step):
                levels[sent_at[i]] = own[i]
