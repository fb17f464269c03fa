# distutils: extra_compile_args = -finline-limit=1500
"""A macroblock of an I slice of ABS format 2, where parsing waits for samples."""

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import (
    FIXED_QP,
    JOINT_TYPE,
    LATE_MODES,
    RANKED_CHROMA,
    SCAN_BY_MODE,
    TOOL_BLOCKS,
    ModeList,
)
from cython.cimports.bitskip.bitstream.h264.abs.tables import (
    FIRST_16X16_SYMBOL,
    PCM_SYMBOL,
    SENT_AT_4X4,
    SENT_AT_8X8,
)
from cython.cimports.bitskip.bitstream.h264.cabac.element_reader import cabac_macroblock_type
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_16X16,
    I_PCM,
    QUADRANT_BLOCKS,
    Levels,
    clear_macroblock,
    is_coded,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_reader import (
    read_chroma_mode,
    read_intra_mode,
    read_levels,
    read_luma_modes,
    read_pattern,
    read_qp,
    read_transform_size,
    take_16x16_type,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import PCM_PATTERN, PCM_TYPE
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser, bit_position, catch_up
from cython.cimports.bitskip.bitstream.h264.tables import Scan
from cython.cimports.bitskip.bitstream.reader import read_bits, read_ue, unlikely
from cython.cimports.bitskip.decoder.h264.abs.ranks import read_joint_type, read_listed_mode
from cython.cimports.bitskip.picture.h264.flatness import busyness
from cython.cimports.bitskip.picture.h264.intra_modes import DC, allowed_block_modes
from cython.cimports.bitskip.picture.h264.ranking import NO_KEY
from cython.cimports.bitskip.picture.plane import Plane, at, plane_over
from cython.cimports.bitskip.reconstruction.h264.abs.lists import Ranking, start_chroma_list, start_luma_list
from cython.cimports.bitskip.reconstruction.h264.intra import (
    AVAILABLE_4X4,
    AVAILABLE_8X8,
    reconstruct_intra_chroma,
)
from cython.cimports.bitskip.reconstruction.h264.samples import (
    Scaling,
    Target,
    block_in,
    scale_4x4,
    scale_8x8,
)
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy


def read_abs_macroblock(parser: SliceParser, target: Target, chroma_qp: int) -> None:
    """All but the late modes. `chroma_qp` is the QP'C of Cb before mb_qp_delta."""
    mb, steps = parser.mb, parser.slice.abs_steps
    ranking, list = cython.declare(Ranking), cython.declare(ModeList)
    clear_macroblock(mb)
    parser.layer_position = bit_position(parser)
    has_pattern = read_type(parser, target)
    if mb.kind == I_4X4 and parser.slice.transform_8x8_mode and read_transform_size(parser):
        mb.kind, mb.transform_8x8 = I_8X8, True
    if mb.kind <= I_8X8 and not steps & LATE_MODES:
        read_luma_modes(parser)
    if mb.kind != I_PCM and steps & RANKED_CHROMA:
        around = cython.address(parser.around)
        start_chroma_list(cython.address(ranking), cython.address(list), target, around, chroma_qp)
        mb.chroma_mode = read_listed_mode(parser, cython.address(ranking), b"abs_chroma_rank")
    elif mb.kind != I_PCM:
        read_chroma_mode(parser)
    if not has_pattern:
        mb.coded_block_pattern = read_pattern(parser)

    has_levels = bool(mb.coded_block_pattern or mb.kind == I_16X16)
    if has_levels and mb.kind != I_PCM and not steps & FIXED_QP:
        read_qp(parser)
    else:
        parser.qp_delta = 0
    if has_levels:
        read_levels(parser)
    mb.qp = parser.qp
    if parser.slice.cabac:
        catch_up(parser)


def read_type(parser: SliceParser, target: Target) -> bool:
    """Gives I_NxN the kind I_4X4. Returns whether the pattern is known too."""
    mb, reader = parser.mb, cython.address(parser.reader)
    mb.kind = I_4X4
    if parser.slice.abs_steps & JOINT_TYPE:
        symbol = read_joint_type(parser, busyness(target.luma, parser.around.intra_available, parser.qp))
        if symbol < FIRST_16X16_SYMBOL:
            mb.coded_block_pattern = symbol
            return True
        mb_type = cython.declare(cython.int, PCM_TYPE)
        if symbol != PCM_SYMBOL:
            mb_type = 1 + 4 * (symbol - FIRST_16X16_SYMBOL) + read_bits(reader, 2, b"abs_16x16_mode")
    else:
        mb_type = (
            cabac_macroblock_type(parser) if parser.slice.cabac else read_ue(reader, b"mb_type", PCM_TYPE)
        )
    if mb_type == PCM_TYPE:
        mb.kind, mb.coded_block_pattern = I_PCM, PCM_PATTERN
    elif mb_type:
        take_16x16_type(mb, mb_type)
    return mb_type != 0


def decode_late_modes(parser: SliceParser, target: Target, scaling: Scaling) -> bool:
    """Finishes Intra 4x4 or 8x8, whose levels are read. False for a mode that cannot be used."""
    mb, around, ranking = parser.mb, cython.address(parser.around), cython.declare(Ranking)
    is_8x8, steps = bool(mb.kind == I_8X8), parser.slice.abs_steps
    scale = scale_8x8(scaling, False, mb.qp) if is_8x8 else scale_4x4(scaling, False, 0, mb.qp)
    for index in range(4 if is_8x8 else 16):
        block = raster_block(4 * index if is_8x8 else index)
        list, place = parser.lists + block, block_in(target.luma, block)
        start_luma_list(
            cython.address(ranking), list, cython.address(parser.slice), target, mb, around, block, mb.qp
        )
        if list.count or ranking.next != NO_KEY:
            mb.intra_modes[block] = read_listed_mode(parser, cython.address(ranking), b"abs_luma_rank")
            if list.count == 1 and ranking.next == NO_KEY:
                mb.abs_skipped |= (QUADRANT_BLOCKS if is_8x8 else 1) << block
        else:
            read_intra_mode(parser, block)
            sides = (
                AVAILABLE_8X8[around.available][index] if is_8x8 else AVAILABLE_4X4[around.available][block]
            )
            if not allowed_block_modes(sides) >> mb.intra_modes[block] & 1:
                return False
        mode = mb.intra_modes[block]
        if unlikely(steps & TOOL_BLOCKS):
            kept = block_in(plane_over(parser.predicted, 16, place.depth), block)
            put_prediction(kept, ranking.blocks, mode, 8 if is_8x8 else 4)

        is_scanned = bool(steps & SCAN_BY_MODE and mode != DC)
        if is_8x8:
            mb.intra_modes[block + 1] = mb.intra_modes[block + 4] = mb.intra_modes[block + 5] = mode
            put_prediction(place, ranking.blocks, mode, 8)
            if is_coded(mb, block):
                if is_scanned:
                    undo_scan(parser.residual.luma + 64 * index, SENT_AT_8X8[mode], 64)
                target.kernels.add_8x8(place, parser.residual.luma + 64 * index, scale)
        else:
            put_prediction(place, ranking.blocks, mode, 4)
            if is_coded(mb, block):
                if is_scanned:
                    undo_scan(parser.residual.luma + 16 * block, SENT_AT_4X4[mode], 16)
                target.kernels.add_4x4(place, parser.residual.luma + 16 * block, scale)
    if parser.slice.cabac:
        catch_up(parser)
    return reconstruct_intra_chroma(
        target, scaling, mb, cython.address(parser.residual), around.intra_available
    )


def put_prediction(place: Plane, blocks: Plane, mode: int, size: int) -> None:
    prediction = at(blocks, 0, mode).samples
    for y in range(size):
        if place.depth > 8:
            memcpy(at(place, 0, y).samples, prediction + 2 * size * y, 2 * size)
        else:
            memcpy(at(place, 0, y).samples, prediction + size * y, size)


def undo_scan(levels: Levels, sent_at: Scan, count: int) -> None:
    sent = cython.declare(int32_t[64])
    memcpy(sent, levels, count * cython.sizeof(int32_t))
    for i in range(count):
        levels[i] = sent[sent_at[i]]
