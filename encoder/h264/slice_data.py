"""The loop over the macroblocks of a slice: describe, decide, write, and finish the rows behind."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    B_SKIP,
    I_4X4,
    I_8X8,
    I_16X16,
    I_PCM,
    INTER,
    P_SKIP,
    SHAPE_8X8,
    SHAPE_16X16,
    Macroblock,
    first_block_of,
)
from cython.cimports.bitskip.bitstream.h264.macroblock_types import vector_count
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import write_macroblock
from cython.cimports.bitskip.bitstream.h264.slice_writer import Checkpoint, roll_back, set_checkpoint
from cython.cimports.bitskip.bitstream.h264.writing import written_bits
from cython.cimports.bitskip.bitstream.writer import ue_length
from cython.cimports.bitskip.encoder.h264.abs_slice import survey_surroundings, write_abs_macroblock
from cython.cimports.bitskip.encoder.h264.candidates import (
    Candidate,
    Candidates,
    make_pcm,
    pcm_bits,
    start_candidates,
)
from cython.cimports.bitskip.encoder.h264.context import rd_cost
from cython.cimports.bitskip.encoder.h264.context_loader import move_to
from cython.cimports.bitskip.encoder.h264.inter.decision import InterDecision
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.picture_state import PictureState, Tally
from cython.cimports.bitskip.encoder.h264.prior_distortion import prior_left
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates
from cython.cimports.bitskip.encoder.h264.reference_picture import complete_row
from cython.cimports.bitskip.encoder.h264.residual.types import BIT
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.plane import cr_of
from cython.cimports.bitskip.reconstruction.progress import publish_lines
from cython.cimports.bitskip.reconstruction.threads import IN_ORDER, atomic_load


def code_slice_data(state: PictureState, first: int, end: int) -> None:
    ctx = cython.address(state.ctx)
    ctx.blank.slice = first
    cython.cast(Rates, ctx.rates).start_slice(state.writer, cython.address(ctx.around))
    for address in range(first, end):
        if atomic_load(state.cancelled, IN_ORDER):
            return
        move_to(state, address)
        cython.cast(Rates, ctx.rates).start_macroblock()
        if state.rewriter:
            survey_surroundings(state)
            chosen = choose_mode(state)
            write_abs_macroblock(state, chosen)
        else:
            chosen = choose_mode(state)
            write_within_limit(state, chosen)
        commit(state, chosen)
        if ctx.place.x + 1 == state.picture.width_in_mbs:
            finish_rows(state, ctx.place.y)


def finish_rows(state: PictureState, y: int) -> None:
    """Intra prediction reads the row above before it is filtered, so the filter stays one row behind."""
    for row in range(max(y - 1, 0), y + 1 if y + 1 == state.picture.height_in_mbs else y):
        lines = complete_row(state.picture, state.halves, row)
        if state.publishes_rows:
            publish_lines(state.picture.progress, lines)


def choose_mode(state: PictureState) -> Candidate:
    ctx, candidates = cython.address(state.ctx), cython.declare(Candidates)
    start_candidates(ctx, cython.address(candidates), state.candidates)
    if ctx.slice.list_count:
        cython.cast(InterDecision, state.inter_decision).decide(ctx, cython.address(candidates))
    else:
        try_intra(ctx, cython.address(candidates))
    # This also catches the distortion of a level that was too large for the profile and got clipped.
    if candidates.best.cost > rd_cost(ctx, 0, BIT * pcm_bits(ctx)):
        make_pcm(ctx, candidates.best)
    state.priors[ctx.address] = prior_left(ctx, cython.address(candidates))
    return candidates.best


def write_within_limit(state: PictureState, chosen: Candidate) -> None:
    """Neither A.3.1 nor the size of the buffer may rest on the decisions having counted right."""
    ctx, writer, mb = cython.address(state.ctx), state.writer, cython.address(chosen.mb)
    around, residual = cython.address(ctx.around), cython.address(chosen.residual)
    if mb.kind in (P_SKIP, B_SKIP, I_PCM):
        write_macroblock(writer, mb, around, residual)
        return
    checkpoint = cython.declare(Checkpoint)
    set_checkpoint(cython.address(checkpoint), writer)
    limit = written_bits(writer) + pcm_bits(ctx) + ue_length(writer.skip_run)
    write_macroblock(writer, mb, around, residual)
    if written_bits(writer) > limit:
        roll_back(writer, cython.address(checkpoint))
        make_pcm(ctx, chosen)
        write_macroblock(writer, mb, around, residual)


def commit(state: PictureState, chosen: Candidate) -> None:
    ctx, mb, table = cython.address(state.ctx), cython.address(chosen.mb), state.ctx.settings.distortion
    copy_block(table, SHAPE_16X16, ctx.place.luma, chosen.target.luma)
    copy_block(table, SHAPE_8X8, ctx.place.chroma, chosen.target.chroma)
    copy_block(table, SHAPE_8X8, cr_of(ctx.place.chroma), cr_of(chosen.target.chroma))
    state.picture.macroblocks[ctx.address] = chosen.mb
    state.previous_vectors = vector_count(mb)
    if mb.kind == INTER and mb.direct_quadrants:  # that count leaves them out, and each may have two
        for quadrant in range(4):
            state.previous_vectors += 2 * (mb.direct_quadrants >> quadrant & 1)
    count(cython.address(state.tally), mb)


def count(tally: Tally, mb: Macroblock) -> None:
    tally.kinds[mb.kind] += 1
    if mb.kind < I_PCM:
        tally.chroma_modes[mb.chroma_mode] += 1
    if mb.kind == I_4X4:
        for block in range(16):
            tally.modes_4x4[mb.intra_modes[block]] += 1
            tally.abs_skipped += mb.abs_skipped >> block & 1
    elif mb.kind == I_8X8:
        for quadrant in range(4):
            tally.modes_8x8[mb.intra_modes[first_block_of(quadrant)]] += 1
            tally.abs_skipped += mb.abs_skipped >> first_block_of(quadrant) & 1
    elif mb.kind == I_16X16:
        tally.modes_16x16[mb.intra_16x16_mode] += 1
    elif mb.kind == INTER and mb.shape != SHAPE_8X8:
        tally.shapes[mb.shape] += 1
    elif mb.kind == INTER:
        for quadrant in range(4):
            tally.shapes[mb.sub_shapes[quadrant]] += 1
