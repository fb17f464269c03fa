"""The forward transforms and the dead-zone quantiser. The standard defines only their inverses."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Levels
from cython.cimports.bitskip.encoder.h264.residual.types import Coefficients
from cython.cimports.bitskip.picture.cpu import override, simd_kernels, variant_for
from cython.cimports.bitskip.picture.h264.quantiser import Quantiser, TransformKernels
from cython.cimports.bitskip.picture.plane import Plane, at, sample
from cython.cimports.libc.stdint import uint64_t


def subtract(source: Plane, prediction: Plane, size: int, error: Coefficients) -> None:
    for y in range(size):
        for x in range(size):
            error[y * size + x] = sample(source, x, y) - sample(prediction, x, y)


def core_4(values: Coefficients, step: int) -> None:
    outer_sum, outer_difference = values[0] + values[3 * step], values[0] - values[3 * step]
    inner_sum, inner_difference = values[step] + values[2 * step], values[step] - values[2 * step]
    values[0] = outer_sum + inner_sum
    values[step] = 2 * outer_difference + inner_difference
    values[2 * step] = outer_sum - inner_sum
    values[3 * step] = outer_difference - 2 * inner_difference


def core_8(values: Coefficients, step: int) -> None:
    s0, d0 = values[0] + values[7 * step], values[0] - values[7 * step]
    s1, d1 = values[step] + values[6 * step], values[step] - values[6 * step]
    s2, d2 = values[2 * step] + values[5 * step], values[2 * step] - values[5 * step]
    s3, d3 = values[3 * step] + values[4 * step], values[3 * step] - values[4 * step]
    odd0 = d1 + d2 + d0 + (d0 >> 1)
    odd1 = d0 - d3 - d2 - (d2 >> 1)
    odd2 = d0 + d3 - d1 - (d1 >> 1)
    odd3 = d1 - d2 + d3 + (d3 >> 1)
    values[0] = s0 + s3 + s1 + s2
    values[step] = odd0 + (odd3 >> 2)
    values[2 * step] = s0 - s3 + ((s1 - s2) >> 1)
    values[3 * step] = odd1 + (odd2 >> 2)
    values[4 * step] = s0 + s3 - s1 - s2
    values[5 * step] = odd2 - (odd1 >> 2)
    values[6 * step] = ((s0 - s3) >> 1) - (s1 - s2)
    values[7 * step] = (odd0 >> 2) - odd3


def hadamard_4(values: Coefficients, step: int) -> None:
    a, b, c, d = values[0], values[step], values[2 * step], values[3 * step]
    values[0] = a + b + c + d
    values[step] = a + b - c - d
    values[2 * step] = a - b - c + d
    values[3 * step] = a - b + c - d


def transform_4x4(source: Plane, prediction: Plane, coefficients: Coefficients) -> None:
    subtract(source, prediction, 4, coefficients)
    for row in range(4):
        core_4(coefficients + 4 * row, 1)
    for column in range(4):
        core_4(coefficients + column, 4)


def transform_quadrant(source: Plane, prediction: Plane, coefficients: Coefficients) -> None:
    for block in range(4):
        x, y = 4 * (block & 1), 4 * (block >> 1)
        transform_4x4(at(source, x, y), at(prediction, x, y), coefficients + 16 * block)


def transform_8x8(source: Plane, prediction: Plane, coefficients: Coefficients) -> None:
    subtract(source, prediction, 8, coefficients)
    for column in range(8):
        core_8(coefficients + column, 8)
    for row in range(8):
        core_8(coefficients + 8 * row, 1)


def transform_luma_dc(values: Coefficients) -> None:
    for row in range(4):
        hadamard_4(values + 4 * row, 1)
    for column in range(4):
        hadamard_4(values + column, 4)
    for i in range(16):
        values[i] //= 2


def transform_chroma_dc(values: Coefficients) -> None:
    a, b, c, d = values[0], values[1], values[2], values[3]
    values[0], values[1], values[2], values[3] = a + b + c + d, a - b + c - d, a + b - c - d, a - b - c + d


def level_of(quantiser: Quantiser, coefficient: int, scale: int) -> int:
    scaled = max(coefficient, -coefficient) * scale
    level = min((scaled + quantiser.rounding) >> quantiser.shift, quantiser.max_level)
    return -level if coefficient < 0 else level


def quantise(quantiser: Quantiser, coefficients: Coefficients, levels: Levels) -> int:
    """Quantises the positions in the quantiser's scan. Gives a mask of those that are not 0."""
    significant = 0
    for position in range(quantiser.size):
        i = quantiser.scan[position]
        levels[i] = level_of(quantiser, coefficients[i], quantiser.scale[i])
        significant |= (1 if levels[i] else 0) << position
    return significant


def quantise_4x4(quantiser: Quantiser, coefficients: Coefficients, levels: Levels) -> int:
    levels[0] = 0  # an AC scan passes it by
    return quantise(quantiser, coefficients, levels)


def quantise_8x8(quantiser: Quantiser, coefficients: Coefficients, levels: Levels) -> int:
    significant = cython.declare(uint64_t, 0)
    for i in range(64):
        levels[i] = level_of(quantiser, coefficients[i], quantiser.scale[i])
        significant |= cython.cast(uint64_t, levels[i] != 0) << i
    return significant


def nonzero_blocks(quantiser: Quantiser, coefficients: Coefficients) -> int:
    nonzero = 0
    for i in range(64):
        if level_of(quantiser, coefficients[i], quantiser.scale[i & 15]):
            nonzero |= 1 << (i >> 4)
    return nonzero


def transform_kernels(depth: int) -> TransformKernels:
    kernels = cython.declare(TransformKernels)
    kernels.transform_4x4 = transform_4x4
    kernels.transform_quadrant = transform_quadrant
    kernels.transform_8x8 = transform_8x8
    kernels.quantise_4x4 = quantise_4x4
    kernels.quantise_8x8 = quantise_8x8
    kernels.nonzero_blocks = nonzero_blocks
    simd = simd_kernels(variant_for(depth))
    override(cython.address(kernels), cython.address(simd.transforms), cython.sizeof(TransformKernels))
    return kernels
