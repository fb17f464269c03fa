"""The contest between the ways to code a macroblock: each is priced in real bits, and the cheapest wins."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    I_16X16,
    I_PCM,
    INTER,
    P_SKIP,
    SHAPE_16X8,
    SHAPE_16X16,
    first_block_of,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import (
    SliceWriter,
    write_abs_modes,
    write_header,
)
from cython.cimports.bitskip.bitstream.writer import start_writing
from cython.cimports.bitskip.encoder.h264.site import Candidate, Contest, Site, rd_cost, scratch
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.plane import at, sample
from cython.cimports.bitskip.reconstruction.h264.residual import chroma_qp_of
from cython.cimports.bitskip.reconstruction.h264.sample_export import export_residual
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memset


def prepare(site: Site, candidate: Candidate) -> None:
    """Points a new candidate at its own samples."""
    candidate.target = site.place
    candidate.target.luma = scratch(site, candidate.samples, 16)
    candidate.target.chroma = at(candidate.target.luma, 0, 16)


def begin(site: Site, contest: Contest, kind: int) -> Candidate:
    trial = contest.trial
    trial.mb = site.blank
    trial.mb.kind = kind
    trial.target.x, trial.target.y = site.place.x, site.place.y
    trial.luma.bits = trial.chroma.bits = 0
    return trial


def enter(contest: Contest) -> None:
    """Keeps the trial, whose cost is set, if it is the best so far."""
    if contest.trial.cost < contest.best.cost:
        contest.best, contest.trial = contest.trial, contest.best


def submit(site: Site, contest: Contest) -> None:
    """Completes the trial's record from its levels, prices it, and enters it."""
    trial = contest.trial
    mb = cython.address(trial.mb)
    mb.coded_block_pattern = block_pattern(trial)
    if mb.kind == INTER and not mb.coded_block_pattern & 15:
        mb.transform_8x8 = False
    if mb.kind != I_16X16 and not mb.coded_block_pattern:
        keep_previous_qp(site, trial)
    bits = 0 if mb.kind == P_SKIP else header_bits(site, trial) + trial.luma.bits + trial.chroma.bits
    trial.cost = rd_cost(site, trial.luma.distortion + trial.chroma.distortion, bits)
    if trial.cost < contest.best.cost and fits_16_bits(site, trial):
        enter(contest)


def fits_16_bits(site: Site, candidate: Candidate) -> bool:
    """8.5.12 bounds the values inside the inverse transform, and SIMD decoders rely on it.

    Only the coarsest steps, on many levels, can round a residual that far out of the samples' range.
    """
    values = cython.declare(int32_t[384])
    if site.quality.qp - 6 * (site.syntax.depth - 8) < 44 or candidate.luma.bits < 24:
        return True
    mb, residual = cython.address(candidate.mb), cython.address(candidate.residual)
    export_residual(
        values, cython.address(candidate.target), cython.address(site.settings.scaling), mb, residual
    )
    peak = 0
    for i in range(256):
        peak = max(peak, values[i], -values[i])
    return peak < 7 << (site.syntax.depth - 2)  # 1/8 below the bound, as values on the way can be larger


def keep_previous_qp(site: Site, candidate: Candidate) -> None:
    """Without mb_qp_delta the decoder cannot know of another."""
    candidate.mb.qp = site.previous_qp
    candidate.mb.chroma_qp[0] = candidate.mb.chroma_qp[1] = site.previous_chroma_qp


def block_pattern(candidate: Candidate) -> int:
    coded = candidate.mb.coded_blocks
    luma = 0
    for quadrant in range(4):
        luma |= 1 << quadrant if coded >> first_block_of(quadrant) & 0x33 else 0
    if luma and candidate.mb.kind == I_16X16:
        luma = 15
    return luma | (32 if coded >> CB_BLOCKS & 0xFF else 16 if coded >> CB_DC_BLOCK else 0)


def header_bits(site: Site, candidate: Candidate) -> int:
    """All but the levels, by writing it. The macroblock that ends a run of skips pays one bit for it."""
    buffer = cython.declare(cython.uchar[256])
    writer = cython.declare(SliceWriter)
    memset(cython.address(writer), 0, cython.sizeof(writer))
    start_writing(cython.address(writer.bits), buffer)
    writer.syntax = site.syntax
    writer.state.qp = site.previous_qp
    write_header(cython.address(writer), cython.address(candidate.mb), cython.address(site.around))
    write_abs_modes(cython.address(writer), cython.address(candidate.mb), cython.address(site.around))
    return writer.bits.position


def pcm_bits(site: Site) -> int:
    """At most. It is below the 128 + RawMbBits that A.3.1 allows a macroblock."""
    return 384 * site.syntax.depth + 17


def make_pcm(site: Site, candidate: Candidate) -> None:
    mb = cython.address(candidate.mb)
    mb[0] = site.blank
    mb.kind = I_PCM
    candidate.luma.distortion = candidate.chroma.distortion = 0
    mb.qp = site.previous_qp
    mb.chroma_qp[0] = mb.chroma_qp[1] = chroma_qp_of(6 * (site.syntax.depth - 8), 0, site.syntax.depth)
    memset(mb.total_coeff, 16, cython.sizeof(mb.total_coeff))
    for i in range(256):
        candidate.residual.pcm[i] = sample(site.luma, i & 15, i >> 4)
    for i in range(128):
        candidate.residual.pcm[256 + i] = sample(site.chroma, 8 * (i >> 6) + (i & 7), i >> 3 & 7)
    copy_block(site.settings.distortion, SHAPE_16X16, candidate.target.luma, site.luma)
    copy_block(site.settings.distortion, SHAPE_16X8, candidate.target.chroma, site.chroma)
