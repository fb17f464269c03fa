"""`ranked`, our own: modes are ranked by SATD and mode bits, and RDO tries only those close to the first."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_16X8, SHAPE_16X16
from cython.cimports.bitskip.bitstream.writer import ue_length
from cython.cimports.bitskip.encoder.h264.intra.modes import prediction_of
from cython.cimports.bitskip.encoder.h264.site import (
    NO_COST,
    IntraBlock,
    IntraMethod,
    Site,
    counted_satd,
    scratch,
    search_cost,
)
from cython.cimports.bitskip.picture.h264.intra_modes import BLOCK_MODES


def use_ranked(method: IntraMethod) -> None:
    method.modes_4x4 = modes_4x4
    method.modes_8x8 = modes_8x8
    method.modes_16x16 = modes_16x16
    method.chroma_modes = chroma_modes


def leaders(costs: list[int], count: int, most: int, margin: int) -> int:
    """The bits of up to `most` of the least costs, all within `margin` sixteenths of the least."""
    chosen = 0
    limit = NO_COST - 1
    for _ in range(most):
        least = NO_COST << 4
        for mode in range(count):
            least = min(least, costs[mode] << 4 | mode)
        if least >> 4 > limit:
            break
        limit = min(limit, (least >> 4) * (16 + margin) >> 4)
        chosen |= 1 << (least & 15)
        costs[least & 15] = NO_COST
    return chosen


def best_block_modes(site: Site, block: IntraBlock, satds: list[int]) -> int:
    other_mode_price = search_cost(site, 4)
    for mode in range(BLOCK_MODES):
        satds[mode] = satds[mode] + other_mode_price if block.allowed >> mode & 1 else NO_COST
    if block.allowed >> block.predicted_mode & 1:
        satds[block.predicted_mode] -= search_cost(site, 3)
    return leaders(satds, BLOCK_MODES, site.settings.effort.block_modes, site.settings.effort.block_margin)


def modes_4x4(site: Site, block: IntraBlock) -> int:
    satds = cython.declare(cython.int[16])
    site.place.kernels.satd_all_4x4(block.source, block.predictions, satds)
    site.work.satds += BLOCK_MODES
    return best_block_modes(site, block, satds)


def modes_8x8(site: Site, block: IntraBlock) -> int:
    satds = cython.declare(cython.int[9])
    for mode in range(BLOCK_MODES):
        satds[mode] = site.settings.distortion.satd_8x8(block.source, prediction_of(block, mode))
    site.work.satds += 4 * BLOCK_MODES
    return best_block_modes(site, block, satds)


def satd_16x16(site: Site, mode: int) -> int:
    buffer = cython.declare(cython.ushort[256])
    prediction = scratch(site, buffer, 16)
    site.place.kernels.predict_16x16(prediction, site.place.luma, mode, site.around.intra_available)
    return counted_satd(site, SHAPE_16X16, site.luma, prediction)


def modes_16x16(site: Site, allowed: int) -> int:
    costs = cython.declare(cython.int[4])
    for mode in range(4):
        costs[mode] = (
            satd_16x16(site, mode) + search_cost(site, ue_length(1 + mode))
            if allowed >> mode & 1
            else NO_COST
        )
    return leaders(costs, 4, site.settings.effort.macroblock_modes, 2)


def chroma_modes(site: Site, allowed: int) -> int:
    buffer = cython.declare(cython.ushort[128])
    costs = cython.declare(cython.int[4])
    prediction = scratch(site, buffer, 16)
    for mode in range(4):
        costs[mode] = NO_COST
        if allowed >> mode & 1:
            site.place.kernels.predict_chroma(
                prediction, site.place.chroma, mode, site.around.intra_available
            )
            costs[mode] = counted_satd(site, SHAPE_16X8, site.chroma, prediction) + search_cost(
                site, ue_length(mode)
            )
    return leaders(costs, 4, site.settings.effort.macroblock_modes, 4)
