"""7.3.8.5, 7.3.8.6 and 7.3.8.9: parses the prediction units of an inter unit. `side` is a list: 0 or 1."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.cabac.decoding import decode_bypass, decode_decision, decoded_bits
from cython.cimports.bitskip.bitstream.fault import set_range_fault
from cython.cimports.bitskip.bitstream.hevc.contexts import (
    INTER_PRED,
    MERGE_FLAG,
    MERGE_INDEX,
    MVD_GREATER_0,
    MVD_GREATER_1,
    MVP_FLAG,
    PART_MODE,
    REF_INDEX,
    ROOT_CBF,
)
from cython.cimports.bitskip.bitstream.hevc.motion.candidates import (
    add_block,
    no_motion,
    store_motion,
    use_list,
)
from cython.cimports.bitskip.bitstream.hevc.motion.merge import merge_motion
from cython.cimports.bitskip.bitstream.hevc.motion.mvp import predict_vector
from cython.cimports.bitskip.bitstream.hevc.parse.parser import (
    Parser,
    decode_exp_golomb,
    read_fixed,
    read_flag,
    traced,
)
from cython.cimports.bitskip.bitstream.hevc.parse.transform_tree import parse_transform_tree
from cython.cimports.bitskip.bitstream.hevc.record import PredictionBlock, Square, Vector

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.hevc.parse.inter import (
        PRED_BI,
        PRED_L0,
        PRED_L1,
        PART_2Nx2N,
        PART_2NxN,
        PART_2NxnU,
        PART_nLx2N,
        PART_Nx2N,
        PART_NxN,
    )

# By part_mode: the width and height of the first prediction block, in quarters of the unit.
FIRST_BLOCKS = [[4, 4], [4, 2], [2, 4], [2, 2], [4, 1], [4, 3], [1, 4], [3, 4]]


def decode_part_mode(parser: Parser, log2: int) -> int:
    """Table 9-43."""
    engine, states = cython.address(parser.engine), parser.contexts.states + PART_MODE
    tools = cython.address(parser.cursor.record.tools)
    if decode_decision(engine, states):
        return PART_2Nx2N
    is_stacked = decode_decision(engine, states + 1)
    if log2 == tools.min_unit_log2:
        if not is_stacked and log2 > 3 and not decode_decision(engine, states + 2):
            return PART_NxN
    elif tools.asymmetric_partitions and not decode_decision(engine, states + 3):
        return (PART_2NxnU if is_stacked else PART_nLx2N) + decode_bypass(engine)
    return PART_2NxN if is_stacked else PART_Nx2N


def parse_merge_index(parser: Parser) -> int:
    engine, last = cython.address(parser.engine), parser.inter.merge_candidates - 1
    if last == 0:
        return 0
    index = decode_decision(engine, parser.contexts.states + MERGE_INDEX)
    while 0 < index < last and decode_bypass(engine):
        index += 1
    return traced(parser.trace, engine, b"merge_idx", index)


def parse_direction(parser: Parser, unit: Square, block: PredictionBlock) -> int:
    """Blocks of 8x4 and 4x8 have one vector."""
    engine, states = cython.address(parser.engine), parser.contexts.states + INTER_PRED
    depth = parser.cursor.record.tools.tree_log2 - unit.log2
    if block.width + block.height > 12 and decode_decision(engine, states + depth):
        return traced(parser.trace, engine, b"inter_pred_idc", PRED_BI)
    return traced(parser.trace, engine, b"inter_pred_idc", decode_decision(engine, states + 4))


def parse_ref_idx(parser: Parser, side: int) -> int:
    engine, states = cython.address(parser.engine), parser.contexts.states + REF_INDEX
    index, last = 0, parser.inter.ref_counts[side] - 1
    if last == 0:
        return 0
    while index < last and (decode_decision(engine, states + index) if index < 2 else decode_bypass(engine)):
        index += 1
    return traced(parser.trace, engine, b"ref_idx_l1" if side else b"ref_idx_l0", index)


def parse_mvd_part(parser: Parser, is_above_1: int) -> int:
    engine, value = cython.address(parser.engine), 1
    if is_above_1:
        value = 2 + traced(parser.trace, engine, b"abs_mvd_minus2", decode_exp_golomb(engine, 1))
    if read_fixed(parser, 1, b"mvd_sign_flag"):
        value = -value
    if not -32768 <= value <= 32767:
        set_range_fault(
            cython.address(parser.fault), b"abs_mvd_minus2", decoded_bits(engine), value, -32768, 32767
        )
    return value


def parse_mvd(parser: Parser) -> Vector:
    has_x = read_flag(parser, MVD_GREATER_0, b"abs_mvd_greater0_flag")
    has_y = read_flag(parser, MVD_GREATER_0, b"abs_mvd_greater0_flag")
    is_x_above_1 = read_flag(parser, MVD_GREATER_1, b"abs_mvd_greater1_flag") if has_x else 0
    is_y_above_1 = read_flag(parser, MVD_GREATER_1, b"abs_mvd_greater1_flag") if has_y else 0
    mvd = cython.declare(Vector)
    mvd.x = parse_mvd_part(parser, is_x_above_1) if has_x else 0
    mvd.y = parse_mvd_part(parser, is_y_above_1) if has_y else 0
    return mvd


def parse_motion(parser: Parser, unit: Square, block: PredictionBlock) -> None:
    """Of a block that is not merged. The sum of mvp and mvd wraps at 16 bits."""
    inter, mvd = cython.address(parser.inter), cython.declare(Vector)
    direction = cython.declare(cython.int, PRED_L0)
    if inter.list_count == 2:
        direction = parse_direction(parser, unit, block)
    block.motion = no_motion()
    for side in range(2):
        if direction == (PRED_L0 if side else PRED_L1):
            continue
        ref_idx = parse_ref_idx(parser, side)
        mvd.x = mvd.y = 0
        if not (side and direction == PRED_BI and inter.mvd_l1_zero):
            mvd = parse_mvd(parser)
        choice = read_flag(parser, MVP_FLAG, b"mvp_l1_flag" if side else b"mvp_l0_flag")
        mv = predict_vector(parser.cursor.record, inter, block, side, ref_idx, choice)
        mv.x += mvd.x
        mv.y += mvd.y
        use_list(cython.address(block.motion), inter, side, ref_idx, mv)


def parse_skipped_unit(parser: Parser, unit: Square) -> None:
    record = parser.cursor.record
    block = add_block(record, unit.x, unit.y, 1 << unit.log2, 1 << unit.log2)
    merge_motion(record, cython.address(parser.inter), unit, block, parse_merge_index(parser))
    store_motion(record, block)


def parse_inter_unit(parser: Parser, unit: Square) -> None:
    record, size = parser.cursor.record, 1 << unit.log2
    mode = traced(
        parser.trace, cython.address(parser.engine), b"part_mode", decode_part_mode(parser, unit.log2)
    )
    width, height = size * FIRST_BLOCKS[mode][0] >> 2, size * FIRST_BLOCKS[mode][1] >> 2
    is_merged = 0
    for row in range(2 if height < size else 1):
        for column in range(2 if width < size else 1):
            block = add_block(
                record,
                unit.x + column * width,
                unit.y + row * height,
                size - width if column else width,
                size - height if row else height,
            )
            is_merged = read_flag(parser, MERGE_FLAG, b"merge_flag")
            if is_merged:
                merge_motion(record, cython.address(parser.inter), unit, block, parse_merge_index(parser))
            else:
                parse_motion(parser, unit, block)
            store_motion(record, block)
    if (mode == PART_2Nx2N and is_merged) or read_flag(parser, ROOT_CBF, b"rqt_root_cbf"):
        parse_transform_tree(
            parser, unit, 0, 2 | 4, mode != PART_2Nx2N and record.tools.max_transform_depths[1] == 0
        )
