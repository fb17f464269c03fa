"""The intra search under ABS format 2 or a tool: only listed modes are tried, at their ranks' rates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import listed_modes
from cython.cimports.bitskip.bitstream.h264.abs.tables import SCAN_PLACES_4X4, SCANS_4X4, SENT_AT_8X8
from cython.cimports.bitskip.bitstream.h264.abs.writer import price_modes
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    QUADRANT_BLOCKS,
    Levels,
    Macroblock,
    first_block_of,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import predicted_intra_mode
from cython.cimports.bitskip.encoder.h264.candidates import Candidate
from cython.cimports.bitskip.encoder.h264.context import MbContext
from cython.cimports.bitskip.encoder.h264.intra.decision import (
    ONLY_DC,
    IntraBlock,
    IntraDecision,
    narrowed,
)
from cython.cimports.bitskip.encoder.h264.rates.interface import Rates, in_scan_order, rate_tables
from cython.cimports.bitskip.encoder.h264.residual.blocks import pays
from cython.cimports.bitskip.encoder.h264.residual.luma import clear_quadrant
from cython.cimports.bitskip.encoder.h264.residual.types import (
    RATE_SHIFT,
    BlockCode,
    Coefficients,
    Quantiser,
)
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.h264.intra_modes import CHROMA_DC, DC, allowed_block_modes
from cython.cimports.bitskip.reconstruction.h264.abs.lists import finish_list, start_luma_list
from cython.cimports.libc.stdint import int32_t, uint64_t
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.encoder.h264.intra.listed import ListedBlock


def listed_candidates(
    ctx: MbContext, candidate: Candidate, block: IntraBlock, memory: ListedBlock, qp: int
) -> int:
    """Gives the block its predictions and rates, and the candidate its list. Returns the modes to try."""
    mb = cython.address(candidate.mb)
    around = cython.address(ctx.around)
    ranking = cython.address(memory.ranking)
    first = first_block_of(block.index) if block.size == 8 else block.index
    list = candidate.lists + first
    start_luma_list(ranking, list, ctx.slice, cython.address(ctx.place), mb, around, first, qp)
    finish_list(ranking)
    block.predictions, block.rates = ranking.blocks.samples, memory.rates
    block.predicted_mode = predicted_intra_mode(mb, around, first)
    memset(memory.rates, 0, cython.sizeof(memory.rates))
    price_modes(cython.cast(Rates, ctx.rates).writer, list, block.predicted_mode, memory.rates, RATE_SHIFT)
    if list.count == 1:
        mb.abs_skipped |= (QUADRANT_BLOCKS if block.size == 8 else 1) << first
        return 1 << list.modes[0]

    listed = listed_modes(list) if list.count else allowed_block_modes(block.available)
    stand_in = list.modes[0] if list.count else DC
    if block.size == 8:
        block.allowed = within_list(listed, ctx.allowed.modes_8x8[block.index], stand_in)
        return narrowed(block.allowed, cython.cast(IntraDecision, ctx.intra_decision).modes_8x8(ctx, block))
    block.allowed = within_list(listed, ctx.allowed.modes_4x4[block.index], stand_in)
    wanted = cython.cast(IntraDecision, ctx.intra_decision).modes_4x4(ctx, block)
    return 1 << stand_in if wanted == ONLY_DC else narrowed(block.allowed, wanted)


def listed_chroma_modes(ctx: MbContext) -> int:
    listed = listed_modes(cython.address(cython.cast(Rates, ctx.rates).writer.surroundings.chroma))
    return within_list(listed, ctx.allowed.chroma_modes, CHROMA_DC)


def within_list(listed: int, wanted: int, first: int) -> int:
    """The list's first mode stands in when it has none of a user's."""
    return listed & wanted if listed & wanted else 1 << first


def scanned_4x4(
    ctx: MbContext,
    quantiser: Quantiser,
    mb: Macroblock,
    block: int,
    coefficients: Coefficients,
    levels: Levels,
    mode: int,
) -> BlockCode:
    """`code_4x4`, in the mode's scan."""
    significant = ctx.settings.transforms.quantise_4x4(quantiser, coefficients, levels)
    own = quantiser[0]
    own.scan = SCANS_4X4[mode]
    significant = in_scan_order(significant, SCAN_PLACES_4X4[mode])
    return cython.cast(Rates, ctx.rates).block(
        cython.address(own), mb, block, coefficients, levels, significant
    )


def scanned_8x8(
    ctx: MbContext, quantiser: Quantiser, candidate: Candidate, block: IntraBlock, mode: int
) -> int:
    """`code_8x8`, in the mode's scan: the levels are priced at the places where they are sent."""
    coefficients, scale = cython.declare(int32_t[64]), cython.declare(int32_t[64])
    sent_coefficients, sent_levels = cython.declare(int32_t[64]), cython.declare(int32_t[64])
    mb, levels = cython.address(candidate.mb), candidate.residual.luma + 64 * block.index
    ctx.settings.transforms.transform_8x8(block.source, block.place, coefficients)
    nonzero = ctx.settings.transforms.quantise_8x8(quantiser, coefficients, levels)
    if nonzero:
        memset(sent_levels, 0, cython.sizeof(sent_levels))
        remaining, sent = nonzero, cython.declare(uint64_t, 0)
        while remaining:
            i = lowest_bit(remaining)
            remaining &= remaining - 1
            place = SENT_AT_8X8[mode][i]
            sent_coefficients[place], sent_levels[place], scale[place] = (
                coefficients[i],
                levels[i],
                quantiser.scale[i],
            )
            sent |= cython.cast(uint64_t, 1) << place
        own = quantiser[0]
        own.scale = scale
        code = cython.cast(Rates, ctx.rates).block_8x8(
            cython.address(own), mb, block.index, sent_coefficients, sent_levels, sent
        )
        if pays(code, quantiser, rate_tables(ctx).quadrant_8x8):
            while nonzero:
                i = lowest_bit(nonzero)
                nonzero &= nonzero - 1
                levels[i] = sent_levels[SENT_AT_8X8[mode][i]]
            mb.coded_blocks |= QUADRANT_BLOCKS << first_block_of(block.index)
            return code.rate
    clear_quadrant(mb, block.index)
    return 0
