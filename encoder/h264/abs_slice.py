"""The steps of an ABS I slice before and after a macroblock is decided.

Each macroblock is also written in the standard syntax. That tells what ABS saves, and keeps the converted
stream within the limit on a macroblock's size.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.abs.rewriter import Rewriter
from cython.cimports.bitskip.bitstream.h264.abs.syntax import (
    JOINT_TYPE,
    LATE_MODES,
    RANKED_CHROMA,
    SCAN_BY_MODE,
)
from cython.cimports.bitskip.bitstream.h264.abs.writer import price_modes, scan_by_mode, write_late_modes
from cython.cimports.bitskip.bitstream.h264.macroblock import I_8X8, Residual
from cython.cimports.bitskip.bitstream.h264.macroblock_writer import write_macroblock
from cython.cimports.bitskip.bitstream.h264.slice_writer import Checkpoint, roll_back, set_checkpoint
from cython.cimports.bitskip.bitstream.h264.writing import written_bits
from cython.cimports.bitskip.encoder.h264.abs_slice import SPARE_BITS
from cython.cimports.bitskip.encoder.h264.candidates import Candidate, make_pcm, pcm_bits
from cython.cimports.bitskip.encoder.h264.picture_state import PictureState
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates
from cython.cimports.bitskip.encoder.h264.residual.types import RATE_SHIFT
from cython.cimports.bitskip.picture.h264.flatness import busyness
from cython.cimports.bitskip.reconstruction.h264.abs.lists import Ranking, finish_list, start_chroma_list


def survey_surroundings(state: PictureState) -> None:
    """These come before mb_qp_delta, so they go by the QP before it."""
    ctx, surroundings = cython.address(state.ctx), cython.address(state.surroundings)
    state.writer.surroundings = surroundings
    if ctx.slice.abs_steps & JOINT_TYPE:
        surroundings.type_table = busyness(ctx.place.luma, ctx.around.intra_available, ctx.previous_qp)
    if ctx.slice.abs_steps & RANKED_CHROMA:
        ranking = cython.declare(Ranking)
        list, place = cython.address(surroundings.chroma), cython.address(ctx.place)
        start_chroma_list(
            cython.address(ranking), list, place, cython.address(ctx.around), ctx.previous_chroma_qp
        )
        finish_list(cython.address(ranking))
        price_modes(state.writer, list, 0, cython.cast(Rates, ctx.rates).tables.chroma_mode, RATE_SHIFT)


def write_abs_macroblock(state: PictureState, chosen: Candidate) -> None:
    """As I_PCM, if it is too long in either syntax."""
    ctx, writer = cython.address(state.ctx), state.writer
    standard = cython.address(cython.cast(Rewriter, state.rewriter).output.writer)
    checkpoints = cython.declare(Checkpoint[2])
    set_checkpoint(checkpoints, writer)
    set_checkpoint(checkpoints + 1, standard)
    limit = written_bits(writer) + pcm_bits(ctx) + 1
    standard_limit = written_bits(standard) + 384 * ctx.slice.depth + SPARE_BITS - 16  # the coder holds some
    write_both_ways(state, chosen)
    if written_bits(writer) > limit or written_bits(standard) > standard_limit:
        roll_back(writer, checkpoints)
        roll_back(standard, checkpoints + 1)
        make_pcm(ctx, chosen)
        write_both_ways(state, chosen)


def write_both_ways(state: PictureState, chosen: Candidate) -> None:
    ctx, mb, steps = cython.address(state.ctx), cython.address(chosen.mb), state.slice.abs_steps
    around, residual = cython.address(ctx.around), cython.address(chosen.residual)
    cython.cast(Rewriter, state.rewriter).add(mb, around, residual, ctx.address)
    sent = cython.declare(Residual)
    if steps & SCAN_BY_MODE and mb.kind <= I_8X8:
        sent = chosen.residual
        residual = cython.address(sent)
        scan_by_mode(residual, mb)
    write_macroblock(state.writer, mb, around, residual)
    if steps & LATE_MODES and mb.kind <= I_8X8:
        write_late_modes(state.writer, mb, around, chosen.lists)
