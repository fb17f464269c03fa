"""Decides the coding quadtree: codes each node whole and in quarters, and keeps the cheaper."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import ONE_BIT
from cython.cimports.bitskip.bitstream.hevc.record import (
    ALWAYS,
    NEVER,
    PCM,
    QUARTERED,
    Cell,
    Square,
    allows_pcm,
    fill_cells,
    levels_of,
    quarter_of,
    starts_inside,
    subsampling,
    unit_split,
)
from cython.cimports.bitskip.bitstream.hevc.write_unit import write_split_flag, write_unit_kind
from cython.cimports.bitskip.decoder.hevc.reconstruct import block_in, reconstruct_pcm
from cython.cimports.bitskip.encoder.hevc.chroma import code_chroma
from cython.cimports.bitskip.encoder.hevc.luma import code_luma
from cython.cimports.bitskip.encoder.hevc.quadtree import PCM_OVERHEAD_BITS
from cython.cimports.bitskip.encoder.hevc.search import NO_LIMIT, Search
from cython.cimports.bitskip.encoder.hevc.snapshot import CHROMA, LUMA, Snapshot, keep_better, save
from cython.cimports.bitskip.picture.hevc.kernels import DC


def start_unit(search: Search, unit: Square, flags: int) -> Cell:
    record, sink = search.canvas.record, cython.address(search.sink)
    write_split_flag(sink, record, unit, False)
    write_unit_kind(sink, cython.address(record.tools), unit.log2, flags)
    search.level_bits = 0
    cell = cython.declare(Cell)
    cell.unit_log2 = cell.transform_log2 = unit.log2
    cell.luma_mode = cell.chroma_mode = DC
    cell.qp, cell.flags = search.quantisers[0].qp, flags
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
                samples[y * size + x] = source.samples[y * source.stride + x]
    reconstruct_pcm(cython.address(search.canvas), unit)


def code_whole(search: Search, unit: Square) -> bool:
    """False if pruning leaves no mode."""
    if not code_luma(search, unit, start_unit(search, unit, 0)):
        return False
    code_chroma(search, unit)
    return True


def code_quarters(search: Search, node: Square, limit: int) -> None:
    """As four nodes or, at the smallest size, four prediction units. Stops at a cost of `limit`."""
    record = search.canvas.record
    if unit_split(record, node) == NEVER:
        cell = start_unit(search, node, QUARTERED)
        for i in range(4):
            if search.sink.bits < limit:
                code_luma(search, quarter_of(node, i), cell)
        if search.sink.bits < limit:
            code_chroma(search, node)
    else:
        write_split_flag(cython.address(search.sink), record, node, True)
        for i in range(4):
            if search.sink.bits < limit and starts_inside(record, quarter_of(node, i)):
                decide_quadtree(search, quarter_of(node, i))


def decide_quadtree(search: Search, node: Square) -> None:
    record, effort, before = search.canvas.record, cython.address(search.effort), search.sink
    fits = bool(unit_split(record, node) != ALWAYS)
    if not (fits and node.log2 <= effort.max_unit_log2 and code_whole(search, node)):
        search.sink = before
        code_quarters(search, node, NO_LIMIT)
    elif search.level_bits >= effort.split_bits[node.log2]:
        whole = cython.declare(Snapshot)
        save(search, cython.address(whole), node, LUMA | CHROMA)
        search.sink = before
        code_quarters(search, node, whole.sink.bits if effort.gives_up else NO_LIMIT)
        keep_better(search, cython.address(whole))
    raw_cost = ONE_BIT * ((12 << 2 * node.log2) + PCM_OVERHEAD_BITS)
    if (
        fits
        and allows_pcm(cython.address(record.tools), node.log2)
        and search.sink.bits - before.bits > raw_cost
    ):
        search.sink = before
        search.sink.bits += raw_cost
        code_pcm(search, node)
