"""Scaling and the inverse transforms (8.5.10 to 8.5.14).

All sums are 32 bits wide and wrap, here and in the SIMD kernels, so the two agree even on illegal levels.
"""

import cython
from cython.cimports.bitskip.picture.h264.kernels import Coefficients, Kernels, Scale
from cython.cimports.bitskip.picture.plane import Plane, at, clip1, sample, set_sample
from cython.cimports.libc.stdint import int32_t


def scaled(level: int, factor: int, up: int, down: int) -> int:
    """Both of the standard's cases, above and below the QP at which the shift changes direction."""
    return (level * (factor << up) + (1 << (down - 1))) >> down


def hadamard_4(values: Coefficients, start: int, step: int) -> None:
    a, b, c, d = values[start], values[start + step], values[start + 2 * step], values[start + 3 * step]
    values[start] = (a + b) + (c + d)
    values[start + step] = (a + b) - (c + d)
    values[start + 2 * step] = (a - b) - (c - d)
    values[start + 3 * step] = (a - b) + (c - d)


def scale_luma_dc(dc: Coefficients, levels: Coefficients, scale: Scale) -> None:
    """8.5.10: the DC coefficient of each block of an Intra 16x16 macroblock."""
    for i in range(16):
        dc[i] = levels[i]
    for i in range(4):
        hadamard_4(dc, 4 * i, 1)
    for i in range(4):
        hadamard_4(dc, i, 4)
    factor = scale.factors[0]
    for i in range(16):
        dc[i] = scaled(dc[i], factor, scale.shift, 6)


def scale_chroma_dc(dc: Coefficients, levels: Coefficients, scale: Scale) -> None:
    """8.5.11."""
    a, b, c, d = levels[0], levels[1], levels[2], levels[3]
    factor = scale.factors[0] << scale.shift
    dc[0] = ((a + b) + (c + d)) * factor >> 5
    dc[1] = ((a - b) + (c - d)) * factor >> 5
    dc[2] = ((a + b) - (c + d)) * factor >> 5
    dc[3] = ((a - b) - (c - d)) * factor >> 5


def inverse_4(values: Coefficients, start: int, step: int) -> None:
    """8.5.12.2, along one row or column."""
    d0, d1, d2, d3 = values[start], values[start + step], values[start + 2 * step], values[start + 3 * step]
    e0, e1, e2, e3 = d0 + d2, d0 - d2, (d1 >> 1) - d3, d1 + (d3 >> 1)
    values[start] = e0 + e3
    values[start + step] = e1 + e2
    values[start + 2 * step] = e1 - e2
    values[start + 3 * step] = e0 - e3


def inverse_8(values: Coefficients, start: int, step: int) -> None:
    """8.5.13, along one row or column. The even half is the 4-point transform."""
    even, odd = cython.declare(int32_t[4]), cython.declare(int32_t[4])
    for i in range(4):
        even[i], odd[i] = values[start + 2 * i * step], values[start + (2 * i + 1) * step]
    inverse_4(even, 0, 1)
    d1, d3, d5, d7 = odd[0], odd[1], odd[2], odd[3]
    e1 = d5 - d3 - d7 - (d7 >> 1)
    e3 = d1 + d7 - d3 - (d3 >> 1)
    e5 = d7 - d1 + d5 + (d5 >> 1)
    e7 = d3 + d5 + d1 + (d1 >> 1)
    odd[0], odd[1], odd[2], odd[3] = e7 - (e1 >> 2), (e3 >> 2) - e5, e3 + (e5 >> 2), e1 + (e7 >> 2)
    for i in range(4):
        values[start + i * step] = even[i] + odd[i]
        values[start + (7 - i) * step] = even[i] - odd[i]


def add_rounded(block: Plane, values: Coefficients, size: int) -> None:
    """8.5.14."""
    for y in range(size):
        for x in range(size):
            rounded = cython.declare(cython.int, values[size * y + x] + 32)
            set_sample(block, x, y, clip1(sample(block, x, y) + (rounded >> 6), block.depth))


def add_4x4_with_dc(block: Plane, levels: Coefficients, scale: Scale, dc: int) -> None:
    values = cython.declare(int32_t[16])
    for i in range(16):
        values[i] = scaled(levels[i], scale.factors[i], scale.shift, 4)
    values[0] += dc
    for i in range(4):
        inverse_4(values, 4 * i, 1)
    for i in range(4):
        inverse_4(values, i, 4)
    add_rounded(block, values, 4)


def add_dc(block: Plane, dc: int) -> None:
    values = cython.declare(int32_t[16])
    for i in range(16):
        values[i] = dc
    add_rounded(block, values, 4)


def add_square(
    area: Plane, across: int, levels: Coefficients, scale: Scale, coded: int, dc: Coefficients
) -> None:
    for i in range(across * across):
        block = at(area, 4 * (i % across), 4 * (i // across))
        if coded >> i & 1:
            add_4x4_with_dc(block, cython.address(levels[16 * i]), scale, dc[i])
        elif dc[i]:
            add_dc(block, dc[i])


def add_4x4(block: Plane, levels: Coefficients, scale: Scale) -> None:
    add_4x4_with_dc(block, levels, scale, 0)


def add_8x8(block: Plane, levels: Coefficients, scale: Scale) -> None:
    values = cython.declare(int32_t[64])
    for i in range(64):
        values[i] = scaled(levels[i], scale.factors[i], scale.shift, 6)
    for i in range(8):
        inverse_8(values, 8 * i, 1)
    for i in range(8):
        inverse_8(values, i, 8)
    add_rounded(block, values, 8)


def add_4x4_blocks(area: Plane, levels: Coefficients, scale: Scale, coded: int) -> None:
    for i in range(16):
        if coded >> i & 1:
            add_4x4(at(area, 4 * (i & 3), i & 12), cython.address(levels[16 * i]), scale)


def add_16x16(area: Plane, levels: Coefficients, scale: Scale, coded: int, dc: Coefficients) -> None:
    add_square(area, 4, levels, scale, coded, dc)


def add_chroma(area: Plane, levels: Coefficients, scale: Scale, coded: int, dc: Coefficients) -> None:
    add_square(area, 2, levels, scale, coded, dc)


def install_transform(kernels: Kernels) -> None:
    kernels.add_4x4 = add_4x4
    kernels.add_8x8 = add_8x8
    kernels.add_4x4_blocks = add_4x4_blocks
    kernels.add_16x16 = add_16x16
    kernels.add_chroma = add_chroma
