"""Tries the intra candidates that the intra decision leaves."""

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import LATE_MODES, RANKED_CHROMA
from cython.cimports.bitskip.bitstream.h264.macroblock import I_4X4, I_8X8, I_16X16, SHAPE_16X16
from cython.cimports.bitskip.encoder.h264.candidates import (
    Candidate,
    Candidates,
    finish_trial,
    keep_if_best,
    start_candidates,
    start_trial,
)
from cython.cimports.bitskip.encoder.h264.context import (
    ALL_SIZES,
    SIZE_4X4,
    SIZE_8X8,
    SIZE_16X16,
    MbContext,
    rd_cost,
)
from cython.cimports.bitskip.encoder.h264.intra.blocks import code_intra_4x4, code_intra_8x8
from cython.cimports.bitskip.encoder.h264.intra.decision import IntraDecision, narrowed, users_choice
from cython.cimports.bitskip.encoder.h264.intra.listed import listed_chroma_modes
from cython.cimports.bitskip.encoder.h264.rates.interface import rate_tables
from cython.cimports.bitskip.encoder.h264.residual.chroma import code_chroma, take_chroma
from cython.cimports.bitskip.encoder.h264.residual.luma import code_luma_16x16
from cython.cimports.bitskip.encoder.h264.residual.types import BIT, Quantiser
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.h264.intra_modes import (
    CHROMA_DC,
    DC,
    allowed_16x16_modes,
    allowed_chroma_modes,
)
from cython.cimports.libc.stdint import INT64_MAX


def try_intra(ctx: MbContext, candidates: Candidates) -> None:
    sizes = candidate_sizes(ctx)
    if not sizes:
        return
    pair = cython.declare(Candidate[2])
    chroma = cython.declare(Candidates)
    start_candidates(ctx, cython.address(chroma), pair)
    joint = cython.cast(IntraDecision, ctx.intra_decision).joint
    allowed = users_choice(
        allowed_chroma_modes(ctx.around.intra_available), ctx.allowed.chroma_modes, CHROMA_DC
    )
    if ctx.slice.abs_steps & RANKED_CHROMA:
        allowed = listed_chroma_modes(ctx)
    modes = narrowed(allowed, cython.cast(IntraDecision, ctx.intra_decision).chroma_modes(ctx, allowed))
    for mode in range(4):
        if modes >> mode & 1:
            try_chroma(ctx, cython.address(chroma), mode)
            if joint:
                try_luma(ctx, candidates, chroma.best, sizes)
                chroma.best.cost = INT64_MAX
            else:
                ctx.work.intra_rd_costs += 1
    if not joint:
        try_luma(ctx, candidates, chroma.best, sizes)


def candidate_sizes(ctx: MbContext) -> int:
    allowed = ctx.allowed.intra_sizes & (ALL_SIZES if ctx.slice.transform_8x8_mode else ALL_SIZES ^ SIZE_8X8)
    if not allowed:
        return 0 if ctx.slice.list_count else SIZE_16X16
    return narrowed(allowed, cython.cast(IntraDecision, ctx.intra_decision).sizes(ctx))


def try_chroma(ctx: MbContext, candidates: Candidates, mode: int) -> None:
    trial = start_trial(ctx, candidates, I_16X16)
    trial.mb.chroma_mode = mode
    ctx.place.kernels.predict_chroma(trial.target.chroma, ctx.place.chroma, mode, ctx.around.intra_available)
    code_chroma(ctx, cython.address(ctx.rd.intra), trial)
    trial.cost = rd_cost(ctx, trial.chroma.distortion, trial.chroma.rate + rate_tables(ctx).chroma_mode[mode])
    keep_if_best(candidates)


def try_luma(ctx: MbContext, candidates: Candidates, chroma: Candidate, sizes: int) -> None:
    if sizes & SIZE_16X16:
        try_16x16(ctx, candidates, chroma)
    if sizes & SIZE_8X8:
        try_blocks(ctx, candidates, chroma, I_8X8)
    if sizes & SIZE_4X4:
        try_blocks(ctx, candidates, chroma, I_4X4)


def try_16x16(ctx: MbContext, candidates: Candidates, chroma: Candidate) -> None:
    available = ctx.around.intra_available
    allowed = users_choice(allowed_16x16_modes(available), ctx.allowed.modes_16x16, DC)
    modes = narrowed(allowed, cython.cast(IntraDecision, ctx.intra_decision).modes_16x16(ctx, allowed))
    for mode in range(4):
        if modes >> mode & 1:
            trial = start_trial(ctx, candidates, I_16X16)
            trial.mb.intra_16x16_mode = mode
            ctx.place.kernels.predict_16x16(trial.target.luma, ctx.place.luma, mode, available)
            code_luma_16x16(ctx, trial)
            take_chroma(ctx, trial, chroma)
            finish_trial(ctx, candidates)
            ctx.work.intra_rd_costs += 1


def try_blocks(ctx: MbContext, candidates: Candidates, chroma: Candidate, kind: int) -> None:
    limit = candidates.best.cost - rd_cost(ctx, chroma.chroma.distortion, chroma.chroma.rate)
    if ctx.settings.exhaustive:
        limit = INT64_MAX
    elif limit < rd_cost(ctx, 0, BIT * ctx.settings.flat_bits):
        return
    trial = start_trial(ctx, candidates, kind)
    quantiser = (
        cython.address(ctx.rd.intra.luma_8x8) if kind == I_8X8 else cython.address(ctx.rd.intra.luma_4x4)
    )
    finished = code_blocks(ctx, trial, quantiser, ctx.rd.qp, limit)
    goes_by_qp = bool(ctx.slice.abs_steps & LATE_MODES or (ctx.slice.abs and kind == I_4X4))
    has_levels = trial.mb.coded_blocks | chroma.mb.coded_blocks
    if finished and goes_by_qp and not has_levels and ctx.previous_qp != ctx.rd.qp:
        finished = code_without_levels(ctx, start_trial(ctx, candidates, kind), quantiser, limit)
    if finished:
        copy_block(ctx.settings.distortion, SHAPE_16X16, trial.target.luma, ctx.place.luma)
        take_chroma(ctx, trial, chroma)
        finish_trial(ctx, candidates)


def code_blocks(ctx: MbContext, trial: Candidate, quantiser: Quantiser, abs_qp: int, limit: int) -> bool:
    if trial.mb.kind == I_8X8:
        return code_intra_8x8(ctx, trial, quantiser, abs_qp, limit)
    return code_intra_4x4(ctx, trial, quantiser, abs_qp, limit)


def code_without_levels(ctx: MbContext, trial: Candidate, quantiser: Quantiser, limit: int) -> bool:
    """For ABS where no mb_qp_delta will be sent, so that the decoder judges the samples at the old QP.

    Other modes can then be sent, and any level that this brought back would bring the new QP back too.
    """
    silent = quantiser[0]
    silent.max_level = 0
    return code_blocks(ctx, trial, cython.address(silent), ctx.previous_qp, limit)
