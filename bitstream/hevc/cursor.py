"""The walk through a slice that parsing and writing share: availability, context resets and QP prediction."""

from cython.cimports.bitskip.bitstream.hevc.contexts import Contexts, initialise_contexts
from cython.cimports.bitskip.bitstream.hevc.cursor import Cursor
from cython.cimports.bitskip.bitstream.hevc.neighbours import inside_tree
from cython.cimports.bitskip.bitstream.hevc.record import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    LEFT,
    Record,
    Square,
    cell_at,
    tree_square,
)


def starts_row(record: Record, address: int) -> bool:
    """Whether a tree unit is the first of a row of its tile."""
    return (address - record.tree_units[address].tile) % record.columns == 0


def starts_substream(record: Record, order: int) -> bool:
    address = record.scan[order]
    return record.tree_units[address].tile == address or (
        record.tools.wavefronts and starts_row(record, address)
    )


def is_available(record: Record, address: int, right: int, down: int) -> bool:
    """6.4.1, for a tree unit to the left or in the row above."""
    other = address + down * record.columns + right
    if other < 0 or not 0 <= address % record.columns + right < record.columns:
        return False
    ours, theirs = record.tree_units + address, record.tree_units + other
    return theirs.slice.address == ours.slice.address and theirs.tile == ours.tile


def enter_tree_unit(cursor: Cursor, contexts: Contexts) -> Square:
    """Adds the next tree unit to the slice and, where 9.3.1 says so, resets or restores the contexts."""
    record = cursor.record
    address = record.scan[cursor.order]
    unit = record.tree_units + address
    unit.slice, record.block_count = cursor.slice, 0
    cursor.needs_qp_delta = False  # the last group may have sent none, and this picture may have no groups
    unit.neighbours = (
        LEFT * is_available(record, address, -1, 0)
        + ABOVE * is_available(record, address, 0, -1)
        + ABOVE_LEFT * is_available(record, address, -1, -1)
        + ABOVE_RIGHT * is_available(record, address, 1, -1)
    )
    if address == cursor.slice.address or starts_substream(record, cursor.order):
        cursor.qp = cursor.slice.qp
        if unit.neighbours & ABOVE_RIGHT:  # so this is neither a new slice nor a new tile
            contexts[0] = cursor.row_start
        else:
            initialise_contexts(contexts, cursor.slice.init_type, cursor.slice.qp)
    return tree_square(record, address)


def leave_tree_unit(cursor: Cursor, contexts: Contexts) -> None:
    record = cursor.record
    address = record.scan[cursor.order]
    if record.tools.wavefronts and (address - record.tree_units[address].tile) % record.columns == 1:
        cursor.row_start = contexts[0]
    cursor.order += 1


def start_qp_group(cursor: Cursor, group: Square, is_split: bool) -> None:
    """8.6.1: qPY_PRED, if this node of the coding quadtree is a quantisation group."""
    record = cursor.record
    if group.log2 < record.tools.qp_group_log2 or (is_split and group.log2 > record.tools.qp_group_log2):
        return
    left = cell_at(record, group.x - 1, group.y).qp if inside_tree(record, group.x) else cursor.qp
    above = cell_at(record, group.x, group.y - 1).qp if inside_tree(record, group.y) else cursor.qp
    cursor.qp = (left + above + 1) >> 1
    cursor.needs_qp_delta = True


def store_qp(cursor: Cursor, unit: Square) -> None:
    for y in range(1 << (unit.log2 - 2)):
        row = cell_at(cursor.record, unit.x, unit.y + 4 * y)
        for x in range(1 << (unit.log2 - 2)):
            row[x].qp = cursor.qp
