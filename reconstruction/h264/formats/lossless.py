"""8.5.15: with transform bypass, the levels are the residual, or its differences along an intra mode."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_4X4,
    I_8X8,
    I_16X16,
    Levels,
    Macroblock,
    Residual,
    is_intra,
    raster_block,
)
from cython.cimports.bitskip.picture.h264.formats import chroma_height
from cython.cimports.bitskip.picture.h264.intra_macroblocks import predict_straight
from cython.cimports.bitskip.picture.h264.intra_modes import (
    CHROMA_HORIZONTAL,
    CHROMA_VERTICAL,
    HORIZONTAL,
    VERTICAL,
)
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422
from cython.cimports.bitskip.picture.plane import Plane, clip1, cr_of, sample, set_sample
from cython.cimports.bitskip.reconstruction.h264.intra import (
    reconstruct_intra,
    reconstruct_intra_4x4,
    reconstruct_intra_8x8,
    reconstruct_intra_chroma,
)
from cython.cimports.bitskip.reconstruction.h264.level_planes import place_levels
from cython.cimports.bitskip.reconstruction.h264.samples import Scaling, Target, block_in
from cython.cimports.libc.stdint import int32_t


def accumulate(values: Levels, stride: int, width: int, height: int, down: bool) -> None:
    for y in range(down, height):
        for x in range(1 - down, width):
            values[y * stride + x] += values[y * stride + x - (stride if down else 1)]


def bypassed_residual(values: Levels, mb: Macroblock, residual: Residual, chroma_rows: int) -> None:
    place_levels(values, mb, residual, chroma_rows)
    if not is_intra(mb):
        return
    size = 16 if mb.kind == I_16X16 else 8 if mb.kind == I_8X8 else 4
    for index in range(256 // (size * size)):
        block = raster_block(index * (size * size >> 4))
        mode = cython.declare(
            cython.int, mb.intra_16x16_mode if mb.kind == I_16X16 else mb.intra_modes[block]
        )
        if mode in (VERTICAL, HORIZONTAL):
            accumulate(values + 16 * (block & 12) + 4 * (block & 3), 16, size, size, mode == VERTICAL)
    if mb.chroma_mode in (CHROMA_VERTICAL, CHROMA_HORIZONTAL):
        for plane in range(2):
            accumulate(
                values + 256 + 8 * chroma_rows * plane, 8, 8, chroma_rows, mb.chroma_mode == CHROMA_VERTICAL
            )


def add_values(area: Plane, values: Levels, stride: int, width: int, height: int) -> None:
    for y in range(height):
        for x in range(width):
            set_sample(area, x, y, clip1(sample(area, x, y) + values[y * stride + x], area.depth))


def reconstruct_lossless(
    target: Target, scaling: Scaling, mb: Macroblock, residual: Residual, available: int, is_old_x264: bool
) -> bool:
    values = cython.declare(int32_t[512])
    rows = chroma_height(target.chroma_format) if target.chroma_format <= CHROMA_422 else 0
    bypassed_residual(values, mb, residual, rows)
    without_levels = cython.declare(Macroblock, mb[0])  # so that reconstructing it only predicts
    without_levels.coded_blocks = 0
    bare = cython.address(without_levels)
    if mb.kind in (I_4X4, I_8X8):
        size = 8 if mb.kind == I_8X8 else 4
        for index in range(256 // (size * size)):
            block = raster_block(index * (size * size >> 4))
            place, mode = block_in(target.luma, block), mb.intra_modes[block]
            if size == 4 and not reconstruct_intra_4x4(target, scaling, bare, residual, available, block):
                return False
            if size == 8 and not reconstruct_intra_8x8(target, scaling, bare, residual, available, index):
                return False
            if is_old_x264 and mode in (VERTICAL, HORIZONTAL):  # it did not smooth the edge of Intra 8x8
                predict_straight(place, place, size, size, mode == VERTICAL)
            add_values(place, values + 16 * (block & 12) + 4 * (block & 3), 16, size, size)
        if not reconstruct_intra_chroma(target, scaling, bare, residual, available):
            return False
    elif mb.kind == I_16X16 and not reconstruct_intra(target, scaling, bare, residual, available):
        return False
    else:
        add_values(target.luma, values, 16, 16, 16)
    add_values(target.chroma, values + 256, 8, 8, rows)
    add_values(cr_of(target.chroma), values + 256 + 8 * rows, 8, 8, rows)
    return True
