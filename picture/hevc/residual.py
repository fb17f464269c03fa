"""8.6.2: from levels to a residual, and the encoder's way there."""

import cython
from cython.cimports.bitskip.picture.bits import highest_bit
from cython.cimports.bitskip.picture.hevc.kernels import Kernels
from cython.cimports.bitskip.picture.hevc.residual import BYPASS, SINE, SKIP
from cython.cimports.bitskip.picture.hevc.transform import BASES
from cython.cimports.libc.string import memcpy

FLAT_FACTORS = [16] * 1024
LEVEL_SCALES = [40, 45, 51, 57, 64, 72]
CHROMA_QPS = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37]


def transform_residual(
    kernels: Kernels,
    residual: cython.p_short,
    log2: int,
    depth: int,
    transform: int,
    coefficients: cython.p_short,
) -> None:
    if transform == SKIP:
        for i in range(16):
            coefficients[i] = residual[i] * (1 << (13 - depth))
    else:
        kernels.forward(BASES + (0 if transform == SINE else log2 - 1), residual, depth, coefficients)


def restore_residual(
    kernels: Kernels,
    levels: cython.p_short,
    log2: int,
    depth: int,
    transform: int,
    qp: int,
    factors: cython.p_uchar,
    residual: cython.p_short,
) -> None:
    """`qp` includes QpBdOffset."""
    if transform == BYPASS:
        memcpy(residual, levels, 2 << 2 * log2)
        return
    width = height = 4
    if log2 > 2:  # most large blocks have levels in one corner only
        groups = kernels.find_groups(levels, log2, 0) | 1
        height = 4 * (highest_bit(groups) >> 3) + 4
        groups |= groups >> 32
        groups |= groups >> 16
        width = 4 * highest_bit((groups | groups >> 8) & 255) + 4
    coefficients = cython.declare(cython.short[1024])
    kernels.scale(
        levels, factors, height << log2, LEVEL_SCALES[qp % 6], depth + log2 - 5 - qp // 6, coefficients
    )
    if transform == SKIP:
        for i in range(16):
            residual[i] = (coefficients[i] + (1 << (12 - depth))) >> (13 - depth)
    else:
        kernels.inverse(
            BASES + (0 if transform == SINE else log2 - 1), coefficients, width, height, depth, residual
        )
