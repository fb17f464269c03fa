# distutils: extra_compile_args = -finline-limit=1500
"""8.7.2.3 and 8.7.2.4: the boundary strength bS of each edge. p lies before an edge, and q after it."""

import cython
from cython.cimports.bitskip.bitstream.hevc.motion.candidates import same_motion
from cython.cimports.bitskip.bitstream.hevc.neighbours import inside_tree
from cython.cimports.bitskip.bitstream.hevc.record import (
    INTER,
    LUMA_LEVELS,
    NO_SLICE,
    SKIPPED,
    Motion,
    PredictionBlock,
    Record,
    Square,
    Vector,
    cell_index,
    cell_of,
    quarter_of,
    starts_inside,
    tree_square,
)
from cython.cimports.bitskip.reconstruction.hevc.canvas import (
    HORIZONTAL_EDGE,
    VERTICAL_EDGE,
    Canvas,
    strengths_at,
)


def filters_across(record: Record, address: int, right: int, down: int) -> bool:
    """Whether the filters may use a neighbouring tree unit. Of two slices the later one decides."""
    if not (
        0 <= address % record.columns + right < record.columns
        and 0 <= address // record.columns + down < record.rows
    ):
        return False
    ours = record.tree_units + address
    theirs = ours + down * record.columns + right
    if theirs.slice.address == NO_SLICE or (
        theirs.tile != ours.tile and not record.tools.filter_across_tiles
    ):
        return False
    later = ours if ours.order > theirs.order else theirs
    return theirs.slice.address == ours.slice.address or later.slice.filter_across


def is_filtered(record: Record, borders: int, direction: int, x: int, y: int) -> bool:
    """`borders` has a bit for each direction in which the tree unit's own edge is filtered."""
    across = y if direction else x
    return across & 7 == 0 and (inside_tree(record, across) != 0 or borders >> direction & 1 != 0)


def is_near(a: Vector, b: Vector) -> bool:
    return -4 < a.x - b.x < 4 and -4 < a.y - b.y < 4


def moves_alike(p: Motion, q: Motion) -> bool:
    """From the same pictures and nearly the same places, whichever lists say so."""
    if same_motion(p, q):
        return True
    for first in range(2):
        has_same_pictures = bool(p.slots[0] == q.slots[first] and p.slots[1] == q.slots[1 - first])
        if has_same_pictures and is_near(p.mv[0], q.mv[first]) and is_near(p.mv[1], q.mv[1 - first]):
            return True
    return False


def mark_prediction_edge(canvas: Canvas, block: PredictionBlock, direction: int) -> None:
    """The left or upper one. Levels count only on the coding unit's edge, which is a transform edge too."""
    record, strengths = canvas.record, strengths_at(canvas, direction, block.x, block.y)
    q, stride = cell_index(record, block.x, block.y), record.tools.width >> 2
    p, step = q - (stride if direction else 1), 1 if direction else stride
    is_inner = (block.y if direction else block.x) & ((1 << record.cells[q].unit_log2) - 1)
    cells, motion = record.cells + p, record.motion + p
    start = (block.x if direction else block.y) >> 2
    count = (block.width if direction else block.height) >> 2
    i = 0
    while i < count:
        cell, bS, end = cells + i * step, 0, i + 1
        if not cell.flags & INTER:
            bS = 2
        elif (cell.flags & LUMA_LEVELS and not is_inner) or not moves_alike(
            motion + i * step, cython.address(block.motion)
        ):
            bS = 1
        if cell.flags & (INTER | SKIPPED) != INTER:  # the rest of such a unit is no different
            end = min(((start + i) | ((1 << (cell.unit_log2 - 2)) - 1)) + 1 - start, count)
        if bS:
            while i < end:
                strengths[i] = bS
                i += 1
        i = end


def raise_edge(canvas: Canvas, direction: int, x: int, y: int, log2: int, bS: int) -> None:
    strengths = strengths_at(canvas, direction, x, y)
    for i in range(1 << (log2 - 2)):
        strengths[i] = max(strengths[i], bS)


def mark_transform_edges(canvas: Canvas, node: Square, borders: int) -> None:
    """Those of intra blocks and of blocks with levels. The latter also mark their ends inside a unit."""
    record = canvas.record
    cell = cell_of(record, node)
    if cell.transform_log2 < node.log2 and (node.log2 > 3 or cell.flags & INTER):
        for i in range(4):
            if starts_inside(record, quarter_of(node, i)):
                mark_transform_edges(canvas, quarter_of(node, i), borders)
        return
    if cell.flags & (INTER | LUMA_LEVELS) == INTER:
        return
    bS = 1 if cell.flags & INTER else 2
    for direction in range(2):
        if is_filtered(record, borders, direction, node.x, node.y):
            raise_edge(canvas, direction, node.x, node.y, node.log2, bS)
    if bS == 1:
        right = node.x + (1 << node.log2)
        bottom = node.y + (1 << node.log2)
        inside = (1 << cell.unit_log2) - 1
        if right & inside and not right & 7:
            raise_edge(canvas, VERTICAL_EDGE, right, node.y, node.log2, 1)
        if bottom & inside and not bottom & 7:
            raise_edge(canvas, HORIZONTAL_EDGE, node.x, bottom, node.log2, 1)


def mark_edges(canvas: Canvas, address: int) -> None:
    """Of a tree unit whose prediction blocks, if it has any, are still in the record."""
    record = canvas.record
    if not record.tree_units[address].slice.deblock:
        return
    borders = filters_across(record, address, -1, 0) | filters_across(record, address, 0, -1) << 1
    for i in range(record.block_count):
        block = record.blocks + i
        for direction in range(2):
            if is_filtered(record, borders, direction, block.x, block.y):
                mark_prediction_edge(canvas, block, direction)
    mark_transform_edges(canvas, tree_square(record, address), borders)
