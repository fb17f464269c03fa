"""8.6: SP and SI macroblocks. Prediction and levels are added as coefficients, and quantised again at QS.

That loses the same detail whatever the prediction was, so streams can be switched without drift.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    Levels,
    Macroblock,
    Residual,
    is_coded,
    raster_block,
)
from cython.cimports.bitskip.picture.h264.transform import scale_chroma_dc
from cython.cimports.bitskip.picture.plane import Plane, at, cr_of, sample, set_sample
from cython.cimports.bitskip.reconstruction.h264.intra import reconstruct_intra_4x4, reconstruct_intra_chroma
from cython.cimports.bitskip.reconstruction.h264.residual import norm_adjust_4x4
from cython.cimports.bitskip.reconstruction.h264.samples import Scaling, Target, block_in, scale_4x4
from cython.cimports.libc.stdint import int32_t, int64_t

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.h264.switching import Switching

# By position in a block: 0 where both coordinates are even, 1 where both are odd, else 2.
POSITION_CLASSES = cython.declare(cython.int[16], [0, 2, 0, 2, 2, 1, 2, 1] * 2)
GAINS = cython.declare(cython.int[3], [16, 25, 20])  # A, by class
# fmt: off
QUANTISERS = cython.declare(cython.int[18], [  # LevelScale2, by qP % 6 and class
    13107, 5243, 8066,  11916, 4660, 7490,  10082, 4194, 6554,
    9362, 3647, 5825,  8192, 3355, 5243,  7282, 2893, 4559,
])
# fmt: on


def forward_4(values: Levels, start: int, step: int) -> None:
    a, b, c, d = values[start], values[start + step], values[start + 2 * step], values[start + 3 * step]
    values[start] = (a + d) + (b + c)
    values[start + step] = 2 * (a - d) + (b - c)
    values[start + 2 * step] = (a + d) - (b + c)
    values[start + 3 * step] = (a - d) - 2 * (b - c)


def take_prediction(values: Levels, block: Plane) -> None:
    """Transforms a predicted block, and leaves zeros in its place for the result to be added to."""
    for i in range(16):
        values[i] = sample(block, i & 3, i >> 2)
        set_sample(block, i & 3, i >> 2, 0)
    for i in range(4):
        forward_4(values, 4 * i, 1)
    for i in range(4):
        forward_4(values, i, 4)


def quantised(value: int, qs: int, position: int, extra_shift: int) -> int:
    shift = 15 + qs // 6 + extra_shift
    size = (value if value > 0 else -value) * QUANTISERS[3 * (qs % 6) + POSITION_CLASSES[position]]
    size = (size + (1 << (shift - 1))) >> shift
    return size if value > 0 else -size


def combined(predicted: int, level: int, position: int, qp: int, qs: int, is_switch: bool, is_dc: int) -> int:
    """The level at QS. `is_dc` is 1 for those of the chroma DC transform."""
    if is_switch:
        return level + quantised(predicted, qs, position, is_dc)
    factor = norm_adjust_4x4(qp % 6, position & 3, position >> 2) * GAINS[POSITION_CLASSES[position]]
    scaled = (cython.cast(int64_t, level) * factor << qp // 6) >> (6 - is_dc)
    return quantised(predicted + scaled, qs, position, is_dc)


def combine_block(values: Levels, levels: Levels, first: int, qp: int, qs: int, is_switch: bool) -> None:
    """`levels` is NULL for a block without any."""
    for i in range(first, 16):
        values[i] = combined(values[i], levels[i] if levels else 0, i, qp, qs, is_switch, 0)


def switch_chroma(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, switching: Switching, component: int
) -> None:
    values, levels, dc = cython.declare(int32_t[64]), cython.declare(int32_t[4]), cython.declare(int32_t[4])
    plane = cr_of(target.chroma) if component else target.chroma
    qp, qs = mb.chroma_qp[component], switching.qs[1 + component]
    for block in range(4):
        own, is_sent = values + 16 * block, is_coded(mb, CB_BLOCKS + 4 * component + block)
        take_prediction(own, at(plane, 4 * (block & 1), 2 * (block & 2)))
        dc[block], own[0] = own[0], 0
        sent = cython.cast(Levels, residual.chroma[component]) + 16 * block
        combine_block(own, sent if is_sent else cython.NULL, 1, qp, qs, switching.is_switch)
    for i in range(4):
        across, down = -1 if i & 1 else 1, -1 if i & 2 else 1
        predicted = dc[0] + across * dc[1] + down * (dc[2] + across * dc[3])
        level = residual.chroma_dc[component][i] if is_coded(mb, CB_DC_BLOCK + component) else 0
        levels[i] = combined(predicted, level, 0, qp, qs, switching.is_switch, 1)
    scale = scale_4x4(scaling, True, 1 + component, qs)
    scale_chroma_dc(dc, levels, scale)
    target.kernels.add_chroma(plane, values, scale, 15, dc)


def reconstruct_switching(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, available: int, switching: Switching
) -> bool:
    values = cython.declare(int32_t[16])
    without_levels = cython.declare(Macroblock, mb[0])  # so that reconstructing it only predicts
    without_levels.coded_blocks = 0
    bare, qs = cython.address(without_levels), switching.qs[0]
    for index in range(16):
        block = raster_block(index)
        if mb.is_si and not reconstruct_intra_4x4(target, scaling, bare, residual, available, block):
            return False
        take_prediction(values, block_in(target.luma, block))
        sent = cython.cast(Levels, residual.luma) + 16 * block
        combine_block(values, sent if is_coded(mb, block) else cython.NULL, 0, mb.qp, qs, switching.is_switch)
        target.kernels.add_4x4(block_in(target.luma, block), values, scale_4x4(scaling, True, 0, qs))
    if mb.is_si and not reconstruct_intra_chroma(target, scaling, bare, residual, available):
        return False
    for component in range(2):
        switch_chroma(target, scaling, mb, residual, switching, component)
    return True
