"""8.7.3: sample adaptive offset, in place, a row of tree units at a time. Holes are left out."""

import cython
from cython.cimports.bitskip.bitstream.hevc.neighbours import inside_tree
from cython.cimports.bitskip.bitstream.hevc.record import (
    NO_SLICE,
    SAO_BAND,
    SAO_OFF,
    Record,
    Square,
    cell_of,
    quarter_of,
    starts_inside,
    subsampling,
    tree_square,
)
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.samples import copy_area
from cython.cimports.bitskip.picture.hevc.sao import edge_step, edge_step_x, edge_step_y
from cython.cimports.bitskip.picture.plane import Plane, at
from cython.cimports.bitskip.reconstruction.hevc.canvas import Canvas, block_in
from cython.cimports.bitskip.reconstruction.hevc.offsets import LAST_LINE, LINE_ABOVE, Extent
from cython.cimports.bitskip.reconstruction.hevc.strengths import filters_across


def extent_of(record: Record, component: int, tree: Square) -> Extent:
    """The part of a tree unit that lies in the picture, in the component's samples."""
    extent = cython.declare(Extent)
    extent.width = min(1 << tree.log2, record.tools.width - tree.x) >> subsampling(component)
    extent.height = min(1 << tree.log2, record.tools.height - tree.y) >> subsampling(component)
    return extent


def has_offsets(record: Record, address: int, component: int) -> bool:
    return (
        record.tree_units[address].slice.address != NO_SLICE
        and record.sao[3 * address + component].kind != SAO_OFF
    )


def undo_borders(
    record: Record, address: int, target: Plane, source: Plane, extent: Extent, step_x: int, step_y: int
) -> None:
    """Restores the samples whose neighbour one step away lies in a tree unit that may not be used."""
    for right in range(1 + one_if(step_x != 0)):
        for down in range(1 + one_if(step_y != 0)):
            if (right or down) and not filters_across(record, address, right * step_x, down * step_y):
                x = (extent.width - 1) * one_if(step_x > 0) if right else one_if(step_x < 0)
                y = (extent.height - 1) * one_if(step_y > 0) if down else one_if(step_y < 0)
                width = 1 if right else extent.width - one_if(step_x != 0)
                height = 1 if down else extent.height - one_if(step_y != 0)
                copy_area(at(target, x, y), at(source, x, y), width, height)


def deblocked_at(canvas: Canvas, component: int, square: Square) -> Plane:
    square.y = inside_tree(canvas.record, square.y)
    return block_in(canvas.deblocked, component, square)


def undo_unfiltered(canvas: Canvas, component: int, node: Square) -> None:
    """Restores the lossless units, and the PCM units that are not to be filtered."""
    cell = cell_of(canvas.record, node)
    if cell.unit_log2 < node.log2:
        for i in range(4):
            if starts_inside(canvas.record, quarter_of(node, i)):
                undo_unfiltered(canvas, component, quarter_of(node, i))
    elif cell.flags & canvas.record.tools.unfiltered_flags:
        size = 1 << (node.log2 - subsampling(component))
        copy_area(block_in(canvas.planes, component, node), deblocked_at(canvas, component, node), size, size)


def offset_tree_unit(canvas: Canvas, address: int, component: int) -> None:
    """8.7.3.2."""
    record, tree = canvas.record, tree_square(canvas.record, address)
    sao, extent = record.sao + 3 * address + component, extent_of(record, component, tree)
    target, source = block_in(canvas.planes, component, tree), deblocked_at(canvas, component, tree)
    if sao.kind == SAO_BAND:
        canvas.kernels.offset_bands(target, source, extent.width, extent.height, sao.place, sao.offsets)
    else:
        x, y, step = edge_step_x(sao.place), edge_step_y(sao.place), edge_step(source, sao.place)
        canvas.kernels.offset_edges(target, source, extent.width, extent.height, step, sao.offsets)
        undo_borders(record, address, target, source, extent, x, y)
        undo_borders(record, address, target, source, extent, -x, -y)
    if record.tools.lossless or record.tools.max_pcm_log2:
        undo_unfiltered(canvas, component, tree)


def keep_deblocked(canvas: Canvas, row: int, component: int) -> None:
    """Copies each run of tree units that have offsets, with the samples around it."""
    record, first, shift = canvas.record, row * canvas.record.columns, subsampling(component)
    tree, width = tree_square(record, first), record.tools.width >> shift
    picture, copy = block_in(canvas.planes, component, tree), canvas.deblocked[component]
    height, log2 = extent_of(record, component, tree).height, tree.log2 - shift
    copy_area(at(copy, 0, LINE_ABOVE), at(copy, 0, LAST_LINE), width, 1)
    copy_area(at(copy, 0, LAST_LINE), at(picture, 0, height - 1), width, 1)
    start = 0
    for end in range(record.columns + 1):
        if end < record.columns and has_offsets(record, first + end, component):
            continue
        if start < end:
            left, right = (start << log2) - 1, min(end << log2, width) + 1
            copy_area(at(copy, left, 0), at(picture, left, 0), right - left, height + 1)
        start = end + 1


def offset_row(canvas: Canvas, row: int) -> None:
    """After the row above, and once the first line of the row below is deblocked."""
    record = canvas.record
    for component in range(3):
        keep_deblocked(canvas, row, component)
        for address in range(row * record.columns, (row + 1) * record.columns):
            if has_offsets(record, address, component):
                offset_tree_unit(canvas, address, component)
