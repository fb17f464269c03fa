"""Decides the coding quadtree: codes each node whole and in quarters, and keeps the cheaper."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT
from cython.cimports.bitskip.bitstream.hevc.record import (
    ALWAYS,
    NEVER,
    PCM,
    QUARTERED,
    Cell,
    Record,
    Square,
    allows_pcm,
    cell_of,
    fill_cells,
    levels_of,
    quarter_of,
    starts_inside,
    subsampling,
    unit_split,
)
from cython.cimports.bitskip.bitstream.hevc.write_unit import write_split_flag, write_unit_kind
from cython.cimports.bitskip.encoder.hevc.chroma import code_chroma
from cython.cimports.bitskip.encoder.hevc.luma import code_luma
from cython.cimports.bitskip.encoder.hevc.quadtree import PCM_OVERHEAD_BITS
from cython.cimports.bitskip.encoder.hevc.search import NO_LIMIT, Search
from cython.cimports.bitskip.encoder.hevc.snapshot import CHROMA, LUMA, Snapshot, keep_better, save
from cython.cimports.bitskip.encoder.hevc.steering import follow_user
from cython.cimports.bitskip.picture.hevc.conditions import one_if
from cython.cimports.bitskip.picture.hevc.kernels import DC
from cython.cimports.bitskip.picture.hevc.residual import qp_offset
from cython.cimports.bitskip.picture.plane import sample
from cython.cimports.bitskip.reconstruction.hevc.canvas import block_in
from cython.cimports.bitskip.reconstruction.hevc.reconstruct import reconstruct_pcm


def start_unit(search: Search, unit: Square, flags: int) -> Cell:
    record, sink = search.canvas.record, cython.address(search.sink)
    write_split_flag(sink, record, unit, False)
    write_unit_kind(sink, cython.address(record.tools), unit.log2, flags)
    cell = cython.declare(Cell)
    cell.unit_log2 = cell.transform_log2 = unit.log2
    cell.luma_mode = cell.chroma_mode = DC
    cell.qp, cell.flags = search.quantisers[0].qp - qp_offset(search.depth), flags
    cell.coded = cell.skipped = 0
    return cell


def code_pcm(search: Search, unit: Square) -> None:
    record = search.canvas.record
    fill_cells(record, unit, start_unit(search, unit, PCM))
    for component in range(3):
        source, samples = block_in(search.source, component, unit), levels_of(record, component, unit)
        size = 1 << (unit.log2 - subsampling(component))
        for y in range(size):
            for x in range(size):
                samples[y * size + x] = sample(source, x, y)
    reconstruct_pcm(cython.address(search.canvas), unit)


def code_whole(search: Search, unit: Square) -> bool:
    """False if no mode is left; the cost is then above all others."""
    if not code_luma(search, unit, start_unit(search, unit, 0)):
        search.sink.bits = NO_LIMIT
        return False
    code_chroma(search, unit)
    return True


def decide_smallest(search: Search, unit: Square) -> None:
    """One prediction unit, or four."""
    before, whole = search.sink, cython.declare(Snapshot)
    follow_user(search, unit)
    if code_whole(search, unit) and search.level_bits < search.effort.quartering_bits:
        return
    save(search, cython.address(whole), unit, LUMA | CHROMA)
    search.sink = before
    cell, limit = start_unit(search, unit, QUARTERED), whole.sink.bits if search.effort.gives_up else NO_LIMIT
    for i in range(4):
        if search.sink.bits < limit:
            code_luma(search, quarter_of(unit, i), cell)
    if search.sink.bits < limit:
        code_chroma(search, unit)
    keep_better(search, cython.address(whole))


def divided_quarters(record: Record, node: Square) -> int:
    count = 0
    for i in range(4):
        cell = cell_of(record, quarter_of(node, i))
        count += one_if(cell.unit_log2 < node.log2 - 1 or cell.flags & QUARTERED)
    return count


def decide_larger(search: Search, node: Square) -> None:
    """Four nodes, or one unit. The quarters go first: how they divide tells whether one unit can win."""
    record, before = search.canvas.record, search.sink
    write_split_flag(cython.address(search.sink), record, node, True)
    for i in range(4):
        if starts_inside(record, quarter_of(node, i)):
            decide_quadtree(search, quarter_of(node, i))
    if (
        unit_split(record, node) == ALWAYS
        or divided_quarters(record, node) > search.effort.merge_limits[node.log2]
        or not follow_user(search, node)
    ):
        return
    quarters = cython.declare(Snapshot)
    save(search, cython.address(quarters), node, LUMA | CHROMA)
    search.sink = before
    code_whole(search, node)
    keep_better(search, cython.address(quarters))


def decide_quadtree(search: Search, node: Square) -> None:
    record, before = search.canvas.record, search.sink
    if unit_split(record, node) == NEVER:
        decide_smallest(search, node)
    else:
        decide_larger(search, node)
    raw_cost = ONE_BIT * ((3 * search.depth << 2 * node.log2 >> 1) + PCM_OVERHEAD_BITS)
    may_be_pcm = bool(
        unit_split(record, node) != ALWAYS and allows_pcm(cython.address(record.tools), node.log2)
    )
    if may_be_pcm and search.sink.bits - before.bits > raw_cost:
        search.sink = before
        search.sink.bits += raw_cost
        code_pcm(search, node)
