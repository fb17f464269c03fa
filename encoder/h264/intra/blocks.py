"""The luma of Intra 4x4 and Intra 8x8: block by block, the candidate mode with the least RD cost.

Each block predicts from those before it, so the reconstruction is built in the picture itself. Both searches
give up, and return false, once their cost passes `limit`. `abs_qp` is the QP'Y that a decoder will know.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import LATE_MODES, SCAN_BY_MODE
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    QUADRANT_BLOCKS,
    SHAPE_4X4,
    SHAPE_8X8,
    first_block_of,
    is_coded,
    raster_block,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import predicted_intra_mode
from cython.cimports.bitskip.encoder.h264.candidates import Candidate, RateAndDistortion
from cython.cimports.bitskip.encoder.h264.context import MbContext, rd_cost, squared_error
from cython.cimports.bitskip.encoder.h264.intra.decision import (
    ONLY_DC,
    IntraBlock,
    IntraDecision,
    mode_rate,
    narrowed,
    prediction_of,
    users_choice,
)
from cython.cimports.bitskip.encoder.h264.intra.listed import (
    ListedBlock,
    listed_candidates,
    scanned_4x4,
    scanned_8x8,
)
from cython.cimports.bitskip.encoder.h264.residual.blocks import code_4x4, record_count
from cython.cimports.bitskip.encoder.h264.residual.luma import code_8x8
from cython.cimports.bitskip.encoder.h264.residual.types import BlockCode, Quantiser
from cython.cimports.bitskip.picture.bits import lowest_bit
from cython.cimports.bitskip.picture.distortion_table import copy_block
from cython.cimports.bitskip.picture.h264.flatness import is_flat
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES, DC, allowed_block_modes
from cython.cimports.bitskip.reconstruction.h264.intra import AVAILABLE_4X4, AVAILABLE_8X8
from cython.cimports.bitskip.reconstruction.h264.samples import block_in, quadrant_in, scale_4x4, scale_8x8
from cython.cimports.libc.stdint import INT64_MAX, int32_t, int64_t
from cython.cimports.libc.string import memcpy


def code_intra_4x4(
    ctx: MbContext, candidate: Candidate, quantiser: Quantiser, abs_qp: int, limit: int
) -> bool:
    predictions = cython.declare(cython.ushort[9 * 16])
    block, listed = cython.declare(IntraBlock), cython.declare(ListedBlock)
    block.predictions, block.size, block.rates = cython.cast(cython.p_uchar, predictions), 4, cython.NULL
    mb = cython.address(candidate.mb)
    distortion = rate = quadrant_rate = modes_rate = 0
    for index in range(16):
        block.index = raster_block(index)
        block.source, block.place = block_in(ctx.luma, block.index), block_in(ctx.place.luma, block.index)
        block.available = AVAILABLE_4X4[ctx.around.intra_available][block.index]
        if ctx.slice.abs and is_flat(block.place, block.available, abs_qp):
            mb.abs_skipped |= 1 << block.index
            block.predicted_mode = DC
            ctx.place.kernels.predict_4x4(
                prediction_of(cython.address(block), DC), block.place, DC, block.available
            )
            cost = search_4x4(ctx, candidate, quantiser, cython.address(block), 1 << DC)
        else:
            if ctx.slice.abs_steps & LATE_MODES:
                modes = listed_candidates(
                    ctx, candidate, cython.address(block), cython.address(listed), abs_qp
                )
            else:
                block.predicted_mode = predicted_intra_mode(mb, cython.address(ctx.around), block.index)
                ctx.place.kernels.predict_all_4x4(predictions, block.place, block.available)
                modes = candidates_4x4(ctx, cython.address(block))
            cost = search_4x4(ctx, candidate, quantiser, cython.address(block), modes)
            modes_rate += mode_rate(ctx, cython.address(block), mb.intra_modes[block.index])
        distortion += cost.distortion
        quadrant_rate += cost.rate
        if index & 3 == 3:
            rate += quadrant_rate if mb.coded_blocks >> first_block_of(index >> 2) & QUADRANT_BLOCKS else 0
            quadrant_rate = 0
            if rd_cost(ctx, distortion, rate + modes_rate) > limit:
                return False
    candidate.luma.distortion = distortion
    candidate.luma.rate = rate + modes_rate if block.rates else rate  # late modes are not in the header
    return True


def candidates_4x4(ctx: MbContext, block: IntraBlock) -> int:
    block.allowed = users_choice(allowed_block_modes(block.available), ctx.allowed.modes_4x4[block.index], DC)
    wanted = cython.cast(IntraDecision, ctx.intra_decision).modes_4x4(ctx, block)
    return 1 << DC if wanted == ONLY_DC else narrowed(block.allowed, wanted)


def search_4x4(
    ctx: MbContext, candidate: Candidate, quantiser: Quantiser, block: IntraBlock, modes: int
) -> RateAndDistortion:
    """Leaves the best of the modes in the candidate and in the picture. The rate is that of its levels."""
    coefficients = cython.declare(int32_t[16])
    levels = cython.declare(int32_t[9 * 16])
    codes = cython.declare(BlockCode[9])
    distortions = cython.declare(cython.int[9])
    mb = cython.address(candidate.mb)
    scale = scale_4x4(cython.address(ctx.settings.scaling), False, 0, mb.qp)
    least = cython.declare(int64_t, INT64_MAX)  # a cost, with its mode in the low bits
    is_scanned = ctx.slice.abs_steps & SCAN_BY_MODE
    while modes:
        mode = lowest_bit(modes)
        modes &= modes - 1
        samples = prediction_of(block, mode)
        ctx.settings.transforms.transform_4x4(block.source, samples, coefficients)
        if is_scanned:
            codes[mode] = scanned_4x4(ctx, quantiser, mb, block.index, coefficients, levels + 16 * mode, mode)
        else:
            codes[mode] = code_4x4(ctx, quantiser, mb, block.index, coefficients, levels + 16 * mode)
        if codes[mode].count:
            ctx.place.kernels.add_4x4(samples, levels + 16 * mode, scale)
        distortions[mode] = squared_error(ctx, SHAPE_4X4, block.source, samples)
        least = min(
            least, rd_cost(ctx, distortions[mode], codes[mode].rate + mode_rate(ctx, block, mode)) << 4 | mode
        )
        ctx.work.intra_rd_costs += 1

    mode = least & 15
    mb.intra_modes[block.index] = mode
    record_count(mb, block.index, codes[mode].count)
    memcpy(candidate.residual.luma + 16 * block.index, levels + 16 * mode, cython.sizeof(coefficients))
    copy_block(ctx.settings.distortion, SHAPE_4X4, block.place, prediction_of(block, mode))
    return RateAndDistortion(distortion=distortions[mode], rate=codes[mode].rate)


def code_intra_8x8(
    ctx: MbContext, candidate: Candidate, quantiser: Quantiser, abs_qp: int, limit: int
) -> bool:
    predictions = cython.declare(cython.ushort[9 * 64])
    block, listed = cython.declare(IntraBlock), cython.declare(ListedBlock)
    block.predictions, block.size, block.rates = cython.cast(cython.p_uchar, predictions), 8, cython.NULL
    mb = cython.address(candidate.mb)
    mb.transform_8x8 = True
    candidate.luma.distortion = candidate.luma.rate = 0
    for quadrant in range(4):
        first = first_block_of(quadrant)
        block.index = quadrant
        block.source, block.place = quadrant_in(ctx.luma, quadrant), quadrant_in(ctx.place.luma, quadrant)
        block.available = AVAILABLE_8X8[ctx.around.intra_available][quadrant]
        if ctx.slice.abs_steps & LATE_MODES:
            modes = listed_candidates(ctx, candidate, cython.address(block), cython.address(listed), abs_qp)
        else:
            block.predicted_mode = predicted_intra_mode(mb, cython.address(ctx.around), first)
            ctx.place.kernels.predict_all_8x8(predictions, block.place, block.available)
            modes = candidates_8x8(ctx, cython.address(block))

        least, cost = cython.cast(int64_t, INT64_MAX), RateAndDistortion(distortion=0, rate=0)
        for mode in range(BLOCK_MODES):
            if modes >> mode & 1:
                cost = try_8x8(ctx, candidate, quantiser, cython.address(block), mode)
                rate = cost.rate + mode_rate(ctx, cython.address(block), mode)
                least = min(least, rd_cost(ctx, cost.distortion, rate) << 4 | mode)
                ctx.work.intra_rd_costs += 1
        mode = least & 15
        if modes >> mode > 1:  # a later trial has overwritten the best
            cost = try_8x8(ctx, candidate, quantiser, cython.address(block), mode)
        for part in range(4):
            mb.intra_modes[raster_block(4 * quadrant + part)] = mode
        candidate.luma.distortion += cost.distortion
        candidate.luma.rate += cost.rate + (block.rates[mode] if block.rates else 0)
        if rd_cost(ctx, candidate.luma.distortion, candidate.luma.rate) > limit:
            return False
    return True


def candidates_8x8(ctx: MbContext, block: IntraBlock) -> int:
    block.allowed = users_choice(allowed_block_modes(block.available), ctx.allowed.modes_8x8[block.index], DC)
    return narrowed(block.allowed, cython.cast(IntraDecision, ctx.intra_decision).modes_8x8(ctx, block))


def try_8x8(
    ctx: MbContext, candidate: Candidate, quantiser: Quantiser, block: IntraBlock, mode: int
) -> RateAndDistortion:
    copy_block(ctx.settings.distortion, SHAPE_8X8, block.place, prediction_of(block, mode))
    if ctx.slice.abs_steps & SCAN_BY_MODE:
        rate = scanned_8x8(ctx, quantiser, candidate, block, mode)
    else:
        rate = code_8x8(ctx, quantiser, candidate, block.index, block.place)
    if is_coded(cython.address(candidate.mb), first_block_of(block.index)):
        scale = scale_8x8(cython.address(ctx.settings.scaling), False, candidate.mb.qp)
        ctx.place.kernels.add_8x8(block.place, candidate.residual.luma + 64 * block.index, scale)
    return RateAndDistortion(distortion=squared_error(ctx, SHAPE_8X8, block.source, block.place), rate=rate)
