"""Decides the chroma mode of a coding unit, on the transform tree that luma chose."""

import cython
from cython.cimports.bitskip.bitstream.hevc.record import (
    Record,
    Square,
    cell_at,
    cell_of,
    holds_chroma_block,
    quarter_of,
)
from cython.cimports.bitskip.bitstream.hevc.write_unit import write_chroma_flags, write_chroma_mode
from cython.cimports.bitskip.encoder.hevc.ranking import rank_chroma
from cython.cimports.bitskip.encoder.hevc.search import Candidates, Search
from cython.cimports.bitskip.encoder.hevc.snapshot import CHROMA, Snapshot, keep_better, save
from cython.cimports.bitskip.encoder.hevc.trials import commit_best_trial, start_trials, try_mode


def has_skipped_luma(record: Record, node: Square) -> bool:
    """As in HM, chroma tries transform skip only where a luma block uses it."""
    for i in range(4):
        if cell_of(record, quarter_of(node, i)).skipped & 1:
            return True
    return False


def code_blocks(search: Search, node: Square, depth: int, mode: int) -> None:
    record = search.canvas.record
    if holds_chroma_block(cell_of(record, node), node):
        for component in range(1, 3):
            start_trials(search, component, node, depth, node.log2 == 3 and has_skipped_luma(record, node))
            try_mode(search, mode, 0)
            commit_best_trial(search)
    else:
        for i in range(4):
            code_blocks(search, quarter_of(node, i), depth + 1, mode)


def count_flags(search: Search, node: Square, depth: int, parent: int) -> None:
    record = search.canvas.record
    chroma = write_chroma_flags(cython.address(search.sink), record, node, depth, parent)
    if chroma and not holds_chroma_block(cell_of(record, node), node):
        for i in range(4):
            count_flags(search, quarter_of(node, i), depth + 1, chroma)


def code_chroma(search: Search, unit: Square) -> None:
    record, candidates, best = search.canvas.record, cython.declare(Candidates), cython.declare(Snapshot)
    rank_chroma(search, unit, cython.address(candidates))
    search.counts.rd_costs += candidates.count
    before, first = search.sink, cell_of(record, unit)
    for i in range(candidates.count):
        search.sink = before
        first.chroma_mode = candidates.modes[i]
        write_chroma_mode(cython.address(search.sink), first.chroma_mode, first.luma_mode)
        code_blocks(search, unit, 0, first.chroma_mode)
        count_flags(search, unit, 0, 2 | 4)
        if i < candidates.count - 1 and (i == 0 or search.sink.bits < best.sink.bits):
            save(search, cython.address(best), unit, CHROMA)
    if candidates.count > 1:
        keep_better(search, cython.address(best))
    mode = first.chroma_mode
    for y in range(1 << (unit.log2 - 2)):
        row = cell_at(record, unit.x, unit.y + 4 * y)
        for x in range(1 << (unit.log2 - 2)):
            row[x].chroma_mode = mode
