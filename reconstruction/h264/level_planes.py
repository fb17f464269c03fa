"""Lays a macroblock's levels out like its samples, each at its place in its transform block."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_DC_BLOCK,
    LUMA_DC_BLOCK,
    Levels,
    Macroblock,
    Residual,
    first_block_of,
    is_coded,
    quadrant_of,
)
from cython.cimports.bitskip.bitstream.h264.residual_blocks import chroma_index
from cython.cimports.libc.string import memcpy, memset


def place_block(values: Levels, stride: int, levels: Levels, size: int) -> None:
    for y in range(size):
        memcpy(values + y * stride, levels + y * size, size * cython.sizeof(levels[0]))


def place_levels(values: Levels, mb: Macroblock, residual: Residual, chroma_rows: int) -> None:
    """Levels that have a DC transform of their own go, in raster order, to the first places of the blocks."""
    memset(values, 0, (256 + 16 * chroma_rows) * cython.sizeof(values[0]))
    for block in range(16):
        corner = values + 16 * (block & 12) + 4 * (block & 3)
        if is_coded(mb, block) and not mb.transform_8x8:
            place_block(corner, 16, residual.luma + 16 * block, 4)
        elif is_coded(mb, block) and block == first_block_of(quadrant_of(block)):
            place_block(corner, 16, residual.luma + 64 * quadrant_of(block), 8)
        if is_coded(mb, LUMA_DC_BLOCK):
            corner[0] = residual.luma_dc[block]
    for plane in range(2):
        for block in range(chroma_rows >> 1):
            corner = values + 256 + 8 * chroma_rows * plane + 32 * (block >> 1) + 4 * (block & 1)
            if is_coded(mb, chroma_index(plane, block & 1, block >> 1)):
                if block < 4:
                    place_block(corner, 8, residual.chroma[plane] + 16 * block, 4)
                else:
                    place_block(corner, 8, residual.lower_chroma[plane] + 16 * (block - 4), 4)
            if is_coded(mb, CB_DC_BLOCK + plane):
                corner[0] = residual.chroma_dc[plane][block]
