"""Codes one transform block in several ways, and keeps the one with the least RD cost."""

import cython
from cython.cimports.bitskip.bitstream.hevc.bins import BIT_SHIFT, bin_cost
from cython.cimports.bitskip.bitstream.hevc.contexts import TRANSFORM_SKIP, cbf_context
from cython.cimports.bitskip.bitstream.hevc.record import Square, cell_of, levels_of, subsampling
from cython.cimports.bitskip.bitstream.hevc.scans import SCANS, scan_index
from cython.cimports.bitskip.bitstream.hevc.write_unit import write_block
from cython.cimports.bitskip.encoder.hevc.levels import error_cost
from cython.cimports.bitskip.encoder.hevc.quantise import quantise, store_levels
from cython.cimports.bitskip.encoder.hevc.search import NO_LIMIT, Search, Trial
from cython.cimports.bitskip.encoder.hevc.sign_hiding import hide_signs
from cython.cimports.bitskip.picture.hevc.intra import smoothed_modes
from cython.cimports.bitskip.picture.hevc.residual import (
    FLAT_FACTORS,
    SKIP,
    restore_residual,
    transform_of,
    transform_residual,
)
from cython.cimports.bitskip.picture.hevc.squares import copy_square, square_ssd
from cython.cimports.bitskip.picture.plane import plane_over
from cython.cimports.bitskip.reconstruction.hevc.canvas import block_in
from cython.cimports.bitskip.reconstruction.hevc.intra import find_references, predict_block
from cython.cimports.libc.string import memcpy


def start_trials(search: Search, component: int, square: Square, depth: int, may_skip: bool) -> None:
    trials, canvas = cython.address(search.trials), cython.address(search.canvas)
    trials.component, trials.square, trials.cbf_context = component, square, cbf_context(component, depth)
    trials.may_skip = may_skip and canvas.record.tools.transform_skip
    trials.rates.contexts, trials.rates.known = cython.address(search.sink.contexts), 0
    trials.pair[trials.best].cost = NO_LIMIT
    smoothed = bool(component == 0 and smoothed_modes(square.log2) != 0)
    find_references(canvas, component, square, smoothed, cython.address(trials.references))


def finish_trial(search: Search, trial: Trial) -> None:
    """Reconstructs the block as a decoder will, and counts its real bits and error."""
    trials, kernels = cython.address(search.trials), cython.address(search.canvas.kernels)
    block, tools = cython.address(trial.quantised), cython.address(search.canvas.record.tools)
    log2 = block.scan.log2
    samples = plane_over(trial.samples, 1 << log2, search.depth)
    trial.sink = search.sink
    if block.last >= 0:
        if tools.sign_hiding:
            hide_signs(block)
        store_levels(block, trial.levels)
        residual = cython.declare(cython.short[1024])
        restore_residual(
            kernels,
            trial.levels,
            log2,
            search.depth,
            trial.transform,
            block.quantiser.qp,
            FLAT_FACTORS,
            residual,
        )
        kernels.add(samples, samples, log2, residual)
        write_block(
            cython.address(trial.sink), tools, block.scan, True, trial.transform == SKIP, trial.levels
        )
    trial.level_bits = (trial.sink.bits - search.sink.bits) >> BIT_SHIFT
    source = block_in(search.source, trials.component, trials.square)
    trial.sink.bits += error_cost(block.quantiser, square_ssd(search.distortion, source, samples, log2))
    trial.is_finished = True


def try_transform(search: Search, mode: int, skipped: bool, mode_cost: int) -> None:
    trials, canvas = cython.address(search.trials), cython.address(search.canvas)
    trial, is_chroma = trials.pair + (1 - trials.best), subsampling(trials.component)
    block, log2 = cython.address(trial.quantised), trials.square.log2 - is_chroma
    source = block_in(search.source, trials.component, trials.square)
    prediction = plane_over(trial.samples, 1 << log2, search.depth)
    residual = cython.declare(cython.short[1024])
    trial.mode = mode
    trial.transform = transform_of(trials.component == 0, log2, skipped)
    trial.is_finished = False
    predict_block(canvas, prediction, cython.address(trials.references), trials.component, log2, mode)
    canvas.kernels.subtract(source, prediction, log2, residual)
    transform_residual(
        cython.address(canvas.kernels), residual, log2, search.depth, trial.transform, block.coefficients
    )
    block.quantiser, block.scan = search.quantisers + is_chroma, SCANS + scan_index(is_chroma, log2, mode)
    block.rates = cython.address(trials.rates)
    trial.cost = quantise(cython.address(canvas.kernels), block, trials.cbf_context)
    if skipped and block.last < 0:
        return  # no different from the empty block with a transform
    if search.effort.exact_trials:
        finish_trial(search, trial)
        trial.cost = (
            trial.sink.bits
            - search.sink.bits
            + bin_cost(block.rates.contexts, trials.cbf_context, block.last >= 0)
        )
    else:
        trial.cost += error_cost(block.quantiser, square_ssd(search.distortion, source, prediction, log2))
        if trials.may_skip and block.last >= 0:
            trial.cost += bin_cost(block.rates.contexts, TRANSFORM_SKIP + is_chroma, skipped)
    trial.cost += mode_cost
    if trial.cost < trials.pair[trials.best].cost:
        trials.best ^= 1


def try_mode(search: Search, mode: int, mode_cost: int) -> None:
    try_transform(search, mode, False, mode_cost)
    if search.trials.may_skip:
        try_transform(search, mode, True, mode_cost)


def commit_best_trial(search: Search) -> Trial:
    """Puts the winner in the record, the picture and the sink. The caller counts its mode and flag."""
    trials, record = cython.address(search.trials), search.canvas.record
    trial, component = trials.pair + trials.best, trials.component
    if not trial.is_finished:
        finish_trial(search, trial)
    search.sink = trial.sink
    log2, cell, bit = trial.quantised.scan.log2, cell_of(record, trials.square), 1 << component
    target = block_in(search.canvas.planes, component, trials.square)
    copy_square(search.distortion, target, plane_over(trial.samples, 1 << log2, search.depth), log2)
    cell.coded = cell.coded & ~bit | bit * (trial.quantised.last >= 0)
    cell.skipped = cell.skipped & ~bit | bit * (trial.transform == SKIP)
    if trial.quantised.last >= 0:
        memcpy(levels_of(record, component, trials.square), trial.levels, 2 << 2 * log2)
    return trial
