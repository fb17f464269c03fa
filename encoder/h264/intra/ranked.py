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


def leaders(costs: list[int], count: int, shared: int, margin: int) -> int:
    """The bits of the costs within `margin` 64ths of the least; without a margin, of the least alone.

    `shared` has been left out of every cost.
    """
    least = NO_COST << 4
    for mode in range(count):
        least = min(least, costs[mode] << 4 | mode)
    chosen, limit = 1 << (least & 15), (least >> 4) + (((least >> 4) + shared) * margin >> 6)
    for mode in range(count if margin else 0):
        chosen |= ((costs[mode] - limit) >> 31 & 1) << mode  # without a branch, which would be a toss-up
    return chosen


def best_block_modes(site: Site, block: IntraBlock, satds: list[int]) -> int:
    satds[block.predicted_mode] -= search_cost(site, 3)
    if block.allowed != (1 << BLOCK_MODES) - 1:
        for mode in range(BLOCK_MODES):
            satds[mode] = satds[mode] if block.allowed >> mode & 1 else NO_COST
    return leaders(satds, BLOCK_MODES, search_cost(site, 4), site.settings.effort.block_margin)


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
    return leaders(costs, 4, 0, site.settings.effort.macroblock_margin)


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
    return leaders(costs, 4, 0, 2 * site.settings.effort.macroblock_margin)
