"""A macroblock's levels, scaled, transformed and added to its prediction (8.5)."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    I_16X16,
    LUMA_DC_BLOCK,
    Macroblock,
    Residual,
    first_block_of,
    is_coded,
    is_intra,
)
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.h264.transform import scale_chroma_dc, scale_luma_dc
from cython.cimports.bitskip.picture.plane import clip3, cr_of
from cython.cimports.bitskip.reconstruction.h264.formats.chroma_422 import add_422_residual
from cython.cimports.bitskip.reconstruction.h264.samples import (
    Scaling,
    ScalingMatrices,
    Target,
    quadrant_in,
    scale_4x4,
    scale_8x8,
)
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memset

# fmt: off
NORM_ADJUST_4X4 = cython.declare(cython.uchar[18], [  # 8.5.9: v, by qP % 6
    10, 16, 13,  11, 18, 14,  13, 20, 16,  14, 23, 18,  16, 25, 20,  18, 29, 23,
])
NORM_ADJUST_8X8 = cython.declare(cython.uchar[36], [
    20, 18, 32, 19, 25, 24,  22, 19, 35, 21, 28, 26,  26, 23, 42, 24, 33, 31,
    28, 25, 45, 26, 35, 33,  32, 28, 51, 30, 40, 38,  36, 32, 58, 34, 46, 43,
])
CHROMA_QP_FROM_30 = cython.declare(cython.uchar[22], [  # Table 8-15
    29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39,
])
# fmt: on


def norm_adjust_4x4(m: int, x: int, y: int) -> int:
    return NORM_ADJUST_4X4[3 * m + (2 if (x ^ y) & 1 else x & 1)]


def norm_adjust_8x8(m: int, x: int, y: int) -> int:
    x, y = 1 if x & 1 else x & 2, 1 if y & 1 else y & 2
    return NORM_ADJUST_8X8[6 * m + (x if x == y else 2 + x + y)]


def set_scaling(scaling: Scaling, weights: ScalingMatrices) -> None:
    """8.5.9. `weights` is NULL for flat ones."""
    for m in range(6):
        for i in range(6 * 16):
            weight = weights[i] if weights else 16
            scaling.factors_4x4[i >> 4][m][i & 15] = weight * norm_adjust_4x4(m, i & 3, i >> 2 & 3)
        for i in range(2 * 64):
            weight = weights[6 * 16 + i] if weights else 16
            scaling.factors_8x8[i >> 6][m][i & 63] = weight * norm_adjust_8x8(m, i & 7, i >> 3 & 7)


def chroma_qp_of(qp: int, offset: int, depth: int) -> int:
    """8.5.8: QP'C from QP'Y and the component's chroma_qp_index_offset."""
    depth_offset = qp_bd_offset(depth)
    index = clip3(-depth_offset, 51, qp - depth_offset + offset)
    return depth_offset + (index if index < 30 else CHROMA_QP_FROM_30[index - 30])


def add_luma_residual(target: Target, scaling: Scaling, mb: Macroblock, residual: Residual) -> None:
    """8.5.1 to 8.5.3, for all blocks at once."""
    dc = cython.declare(int32_t[16])
    inter = bool(not is_intra(mb))
    coded = mb.coded_blocks & 0xFFFF
    if mb.kind == I_16X16 and is_coded(mb, LUMA_DC_BLOCK):
        scale = scale_4x4(scaling, inter, 0, mb.qp)
        scale_luma_dc(dc, residual.luma_dc, scale)
        target.kernels.add_16x16(target.luma, residual.luma, scale, coded, dc)
    elif not coded:
        return
    elif mb.transform_8x8:
        scale = scale_8x8(scaling, inter, mb.qp)
        for quadrant in range(4):
            if is_coded(mb, first_block_of(quadrant)):
                target.kernels.add_8x8(
                    quadrant_in(target.luma, quadrant), residual.luma + 64 * quadrant, scale
                )
    else:
        target.kernels.add_4x4_blocks(target.luma, residual.luma, scale_4x4(scaling, inter, 0, mb.qp), coded)


def add_chroma_residual(target: Target, scaling: Scaling, mb: Macroblock, residual: Residual) -> None:
    """8.5.4."""
    dc = cython.declare(int32_t[4])
    if target.chroma_format == CHROMA_422:
        add_422_residual(target, scaling, mb, residual)
        return
    for component in range(2):
        coded = mb.coded_blocks >> (CB_BLOCKS + 4 * component) & 15
        has_dc = is_coded(mb, CB_DC_BLOCK + component)
        if not (coded or has_dc):
            continue
        scale = scale_4x4(scaling, not is_intra(mb), 1 + component, mb.chroma_qp[component])
        if has_dc:
            scale_chroma_dc(dc, residual.chroma_dc[component], scale)
        else:
            memset(dc, 0, cython.sizeof(dc))
        plane = cr_of(target.chroma) if component else target.chroma
        target.kernels.add_chroma(plane, residual.chroma[component], scale, coded, dc)


def add_residual(target: Target, scaling: Scaling, mb: Macroblock, residual: Residual) -> None:
    add_luma_residual(target, scaling, mb, residual)
    if mb.coded_blocks >> CB_BLOCKS:
        add_chroma_residual(target, scaling, mb, residual)
