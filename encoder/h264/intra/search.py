"""Enters in the contest the intra candidates that the intra decision leaves."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import I_4X4, I_8X8, I_16X16, SHAPE_16X16
from cython.cimports.bitskip.bitstream.writer import ue_length
from cython.cimports.bitskip.encoder.h264.candidates import begin, enter, prepare, submit
from cython.cimports.bitskip.encoder.h264.intra.blocks import code_intra_4x4, code_intra_8x8
from cython.cimports.bitskip.encoder.h264.intra.modes import narrowed, users_choice
from cython.cimports.bitskip.encoder.h264.residual.chroma import code_chroma, take_chroma
from cython.cimports.bitskip.encoder.h264.residual.luma import code_luma_16x16
from cython.cimports.bitskip.encoder.h264.residual.types import Quantiser
from cython.cimports.bitskip.encoder.h264.site import (
    ALL_SIZES,
    SIZE_4X4,
    SIZE_8X8,
    SIZE_16X16,
    Candidate,
    Contest,
    Site,
    rd_cost,
)
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.h264.intra_modes import (
    CHROMA_DC,
    DC,
    allowed_16x16_modes,
    allowed_chroma_modes,
)
from cython.cimports.libc.stdint import INT64_MAX


def try_intra(site: Site, contest: Contest) -> None:
    sizes = candidate_sizes(site)
    if not sizes:
        return
    pair = cython.declare(Candidate[2])
    chroma = cython.declare(Contest)
    chroma.best, chroma.trial = pair, pair + 1
    prepare(site, chroma.best)
    prepare(site, chroma.trial)
    chroma.best.cost = INT64_MAX

    method = cython.address(site.settings.intra)
    allowed = users_choice(
        allowed_chroma_modes(site.around.intra_available), site.allowed.chroma_modes, CHROMA_DC
    )
    modes = narrowed(allowed, method.chroma_modes(site, allowed))
    for mode in range(4):
        if modes >> mode & 1:
            try_chroma(site, cython.address(chroma), mode)
            if method.joint:
                try_luma(site, contest, chroma.best, sizes)
                chroma.best.cost = INT64_MAX
            else:
                site.work.intra_rd_costs += 1
    if not method.joint:
        try_luma(site, contest, chroma.best, sizes)


def candidate_sizes(site: Site) -> int:
    allowed = site.allowed.intra_sizes & (
        ALL_SIZES if site.syntax.transform_8x8_mode else ALL_SIZES ^ SIZE_8X8
    )
    if not allowed:
        return 0 if site.syntax.list_sizes[0] else SIZE_16X16
    return narrowed(allowed, site.settings.intra.sizes(site))


def try_chroma(site: Site, contest: Contest, mode: int) -> None:
    trial = begin(site, contest, I_16X16)
    trial.mb.chroma_mode = mode
    site.place.kernels.predict_chroma(
        trial.target.chroma, site.place.chroma, mode, site.around.intra_available
    )
    code_chroma(site, cython.address(site.quality.intra), trial)
    trial.cost = rd_cost(site, trial.chroma.distortion, trial.chroma.bits + ue_length(mode))
    enter(contest)


def try_luma(site: Site, contest: Contest, chroma: Candidate, sizes: int) -> None:
    if sizes & SIZE_16X16:
        try_16x16(site, contest, chroma)
    if sizes & SIZE_8X8:
        try_blocks(site, contest, chroma, I_8X8)
    if sizes & SIZE_4X4:
        try_blocks(site, contest, chroma, I_4X4)


def try_16x16(site: Site, contest: Contest, chroma: Candidate) -> None:
    available = site.around.intra_available
    allowed = users_choice(allowed_16x16_modes(available), site.allowed.modes_16x16, DC)
    modes = narrowed(allowed, site.settings.intra.modes_16x16(site, allowed))
    for mode in range(4):
        if modes >> mode & 1:
            trial = begin(site, contest, I_16X16)
            trial.mb.intra_16x16_mode = mode
            site.place.kernels.predict_16x16(trial.target.luma, site.place.luma, mode, available)
            code_luma_16x16(site, trial)
            take_chroma(site, trial, chroma)
            submit(site, contest)
            site.work.intra_rd_costs += 1


def try_blocks(site: Site, contest: Contest, chroma: Candidate, kind: int) -> None:
    limit = contest.best.cost - rd_cost(site, chroma.chroma.distortion, chroma.chroma.bits)
    if site.settings.exhaustive:
        limit = INT64_MAX
    elif limit < rd_cost(site, 0, site.settings.effort.flat_bits):
        return
    trial = begin(site, contest, kind)
    if kind == I_8X8:
        finished = code_intra_8x8(site, trial, limit)
    else:
        quantiser = cython.address(site.quality.intra.luma_4x4)
        finished = code_intra_4x4(site, trial, quantiser, site.quality.qp, limit)
        has_levels = trial.mb.coded_blocks | chroma.mb.coded_blocks
        if finished and site.syntax.abs and not has_levels and site.previous_qp != site.quality.qp:
            finished = code_without_levels(site, begin(site, contest, kind), limit)
    if finished:
        copy_block(site.settings.distortion, SHAPE_16X16, trial.target.luma, site.place.luma)
        take_chroma(site, trial, chroma)
        submit(site, contest)


def code_without_levels(site: Site, trial: Candidate, limit: int) -> bool:
    """Intra 4x4 for ABS where no mb_qp_delta will be sent, so that the decoder tests flatness at the old QP.

    Other blocks are then skipped, and any level that this brought back would bring the new QP back too.
    """
    silent = cython.declare(Quantiser)
    silent = site.quality.intra.luma_4x4
    silent.max_level = 0
    return code_intra_4x4(site, trial, cython.address(silent), site.previous_qp, limit)
