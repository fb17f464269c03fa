"""Decides the luma mode of a prediction unit on the largest transforms, and then its transform tree."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import put_bin
from cython.cimports.bitskip.bitstream.hevc.contexts import LIKELY_MODE, cbf_context, split_transform_context
from cython.cimports.bitskip.bitstream.hevc.neighbours import LikelyModes, likely_index, likely_modes
from cython.cimports.bitskip.bitstream.hevc.record import (
    ALWAYS,
    SIGNALLED,
    Cell,
    Square,
    fill_cells,
    quarter_of,
    transform_split,
)
from cython.cimports.bitskip.bitstream.hevc.write_unit import write_mode_index
from cython.cimports.bitskip.encoder.hevc.pruning import prune
from cython.cimports.bitskip.encoder.hevc.ranking import mode_cost, rank_luma
from cython.cimports.bitskip.encoder.hevc.search import NO_LIMIT, Candidates, Search
from cython.cimports.bitskip.encoder.hevc.snapshot import LUMA, Snapshot, keep_better, save
from cython.cimports.bitskip.encoder.hevc.trials import commit_best_trial, start_trials, try_mode


def choose_transform_size(search: Search, node: Square, depth: int, cell: Cell, may_split: bool) -> None:
    """Takes the winner of the open trials, unless four smaller transforms with its mode do better."""
    record, sink, before = search.canvas.record, cython.address(search.sink), search.sink
    cell.transform_log2 = node.log2
    fill_cells(record, node, cell)
    winner = commit_best_trial(search)
    is_coded = bool(winner.quantised.last >= 0)
    search.level_bits = winner.level_bits
    put_bin(sink, cbf_context(0, depth), is_coded)
    if transform_split(cython.address(record.tools), node.log2, depth, cell.flags) != SIGNALLED:
        return
    put_bin(sink, split_transform_context(node.log2), False)
    if not may_split or (search.effort.gives_up and not is_coded):
        return
    whole, level_bits = cython.declare(Snapshot), search.level_bits
    save(search, cython.address(whole), node, LUMA)
    search.sink = before
    put_bin(sink, split_transform_context(node.log2), True)
    for i in range(4):
        if not (search.effort.gives_up and sink.bits >= whole.sink.bits):
            code_transform_tree(search, quarter_of(node, i), depth + 1, cell, True)
    keep_better(search, cython.address(whole))
    search.level_bits = level_bits


def code_transform_tree(search: Search, node: Square, depth: int, cell: Cell, may_split: bool) -> None:
    if transform_split(cython.address(search.canvas.record.tools), node.log2, depth, 0) == ALWAYS:
        for i in range(4):
            code_transform_tree(search, quarter_of(node, i), depth + 1, cell, may_split)
    else:
        start_trials(search, 0, node, depth, False)
        try_mode(search, cell.luma_mode, 0)
        choose_transform_size(search, node, depth, cell, may_split)


def best_mode_of_large_unit(
    search: Search, unit: Square, cell: Cell, likely: LikelyModes, candidates: Candidates
) -> int:
    """For a unit larger than any transform, whose blocks predict from each other."""
    before, least = search.sink, cython.declare(cython.longlong, NO_LIMIT)
    best = candidates.modes[0]
    for i in range(candidates.count):
        cell.luma_mode = candidates.modes[i]
        code_transform_tree(search, unit, 0, cell, False)
        cost = search.sink.bits + mode_cost(search, likely_index(likely, cell.luma_mode))
        if cost < least:
            least, best = cost, cell.luma_mode
        search.sink = before
    return best


def code_luma(search: Search, block: Square, cell: Cell) -> bool:
    """`cell` describes the coding unit. False if pruning or the user leaves no mode."""
    record, depth = search.canvas.record, cell.unit_log2 - block.log2
    modes, ranked = likely_modes(record, block), cython.declare(Candidates)
    likely, candidates = cython.address(modes), cython.address(ranked)
    start_trials(search, 0, block, depth, block.log2 == 2)  # as in HM, only 4x4 units try transform skip
    rank_luma(search, block, likely, candidates)
    search.counts.candidates[block.log2] += candidates.count
    if block.log2 >= search.effort.pruning_log2:
        prune(search, block, candidates)
    if candidates.count == 0:
        return False
    search.counts.rd_costs += candidates.count
    if block.log2 > record.tools.max_transform_log2:
        cell.luma_mode = best_mode_of_large_unit(search, block, cell, likely, candidates)
        code_transform_tree(search, block, depth, cell, True)
    else:
        for i in range(candidates.count):
            try_mode(
                search, candidates.modes[i], mode_cost(search, likely_index(likely, candidates.modes[i]))
            )
        cell.luma_mode = search.trials.pair[search.trials.best].mode
        choose_transform_size(search, block, depth, cell, True)
    put_bin(cython.address(search.sink), LIKELY_MODE, likely_index(likely, cell.luma_mode) >= 0)
    write_mode_index(cython.address(search.sink), likely, cell.luma_mode)
    return True
