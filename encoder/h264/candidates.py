"""Rate-distortion optimisation: each way to code a macroblock is a trial, and the least RD cost wins."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_16X16,
    I_PCM,
    QUADRANT_BLOCKS,
    SHAPE_16X8,
    SHAPE_16X16,
    filter_qp,
    first_block_of,
    is_intra,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import PCM_PATTERN
from cython.cimports.bitskip.encoder.h264.candidates import Candidate, Candidates
from cython.cimports.bitskip.encoder.h264.context import MbContext, rd_cost, scratch
from cython.cimports.bitskip.encoder.h264.rates.interface import header_rate
from cython.cimports.bitskip.encoder.h264.residual.types import BIT, CHROMA_AC_BLOCKS, CHROMA_DC_BLOCKS
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.plane import at, sample
from cython.cimports.bitskip.reconstruction.h264.residual import chroma_qp_of
from cython.cimports.bitskip.reconstruction.h264.sample_export import export_residual
from cython.cimports.libc.stdint import INT64_MAX, int32_t
from cython.cimports.libc.string import memset


def start_candidates(ctx: MbContext, candidates: Candidates, pair: Candidate) -> None:
    """`pair` is the memory of two candidates."""
    for index in range(2):
        pair[index].target = ctx.place
        pair[index].target.luma = scratch(ctx, pair[index].samples, 16)
        pair[index].target.chroma = at(pair[index].target.luma, 0, 16)
    candidates.best, candidates.trial = pair, pair + 1
    candidates.best.cost = INT64_MAX
    candidates.stopped_early = False


def start_trial(ctx: MbContext, candidates: Candidates, kind: int) -> Candidate:
    trial = candidates.trial
    trial.mb = ctx.blank
    trial.mb.kind = kind
    trial.luma.rate = trial.chroma.rate = 0
    return trial


def keep_if_best(candidates: Candidates) -> None:
    """The trial's cost must be set."""
    if candidates.trial.cost < candidates.best.cost:
        candidates.best, candidates.trial = candidates.trial, candidates.best


def finish_trial(ctx: MbContext, candidates: Candidates) -> None:
    """Completes the trial's record from its levels, finds its RD cost, and keeps it if it is the best."""
    trial = candidates.trial
    mb = cython.address(trial.mb)
    mb.coded_block_pattern = block_pattern(trial)
    if not is_intra(mb) and not mb.coded_block_pattern & 15:
        mb.transform_8x8 = False
    if mb.kind != I_16X16 and not mb.coded_block_pattern:
        keep_previous_qp(ctx, trial)
    rate = header_rate(ctx, mb) + trial.luma.rate + trial.chroma.rate
    trial.cost = rd_cost(ctx, trial.luma.distortion + trial.chroma.distortion, rate)
    if trial.cost < candidates.best.cost and fits_16_bits(ctx, trial):
        keep_if_best(candidates)


def fits_16_bits(ctx: MbContext, candidate: Candidate) -> bool:
    """8.5.12 bounds the values inside the inverse transform, and SIMD decoders rely on it.

    In practice only the coarsest steps, on many levels, round a residual that far out of the samples' range,
    so no other candidate is checked.
    """
    values = cython.declare(int32_t[384])
    if ctx.rd.qp - qp_bd_offset(ctx.slice.depth) < 44 or candidate.luma.rate < 24 * BIT:
        return True
    mb, residual = cython.address(candidate.mb), cython.address(candidate.residual)
    export_residual(
        values, cython.address(candidate.target), cython.address(ctx.settings.scaling), mb, residual
    )
    peak = 0
    for i in range(256):
        peak = max(peak, values[i], -values[i])
    return peak < 7 << (ctx.slice.depth - 2)  # 1/8 below the bound, as values on the way can be larger


def keep_previous_qp(ctx: MbContext, candidate: Candidate) -> None:
    """Without mb_qp_delta the decoder cannot know of another."""
    candidate.mb.qp = ctx.previous_qp
    candidate.mb.chroma_qp[0] = candidate.mb.chroma_qp[1] = ctx.previous_chroma_qp


def block_pattern(candidate: Candidate) -> int:
    coded = candidate.mb.coded_blocks
    luma = 0
    for quadrant in range(4):
        if coded >> first_block_of(quadrant) & QUADRANT_BLOCKS:
            luma |= 1 << quadrant
    if luma and candidate.mb.kind == I_16X16:
        luma = 15
    return luma | (32 if coded & CHROMA_AC_BLOCKS else 16 if coded & CHROMA_DC_BLOCKS else 0)


def pcm_bits(ctx: MbContext) -> int:
    """About what I_PCM takes. It is below the 128 + RawMbBits that A.3.1 allows a macroblock."""
    return 384 * ctx.slice.depth + 17


def make_pcm(ctx: MbContext, candidate: Candidate) -> None:
    mb = cython.address(candidate.mb)
    mb[0] = ctx.blank
    mb.qp = ctx.previous_qp
    mb.kind, mb.coded_block_pattern = I_PCM, PCM_PATTERN
    memset(mb.total_coeff, 16, cython.sizeof(mb.total_coeff))
    mb.chroma_qp[0] = mb.chroma_qp[1] = chroma_qp_of(
        filter_qp(mb, ctx.slice.depth), ctx.rd.chroma_qp_offset, ctx.slice.depth
    )
    candidate.luma.distortion = candidate.chroma.distortion = 0
    for i in range(256):
        candidate.residual.pcm[i] = sample(ctx.luma, i & 15, i >> 4)
    for i in range(128):
        candidate.residual.pcm[256 + i] = sample(ctx.chroma, 8 * (i >> 6) + (i & 7), i >> 3 & 7)
    copy_block(ctx.settings.distortion, SHAPE_16X16, candidate.target.luma, ctx.luma)
    copy_block(ctx.settings.distortion, SHAPE_16X8, candidate.target.chroma, ctx.chroma)
