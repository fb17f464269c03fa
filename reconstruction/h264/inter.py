"""Predicts inter macroblocks from their records (8.4.2)."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    SHAPE_16X16,
    Macroblock,
    Vector,
    first_block_of,
    quadrant_of,
    same_vector,
    shape_height,
    shape_width,
)
from cython.cimports.bitskip.picture.h264.formats import chroma_shift_x, chroma_shift_y
from cython.cimports.bitskip.picture.h264.kernels import MONOCHROME, Weight
from cython.cimports.bitskip.picture.plane import Plane, at, clip3, cr_of, prefetch
from cython.cimports.bitskip.reconstruction.h264.general_inter import interpolate_generally
from cython.cimports.bitskip.reconstruction.h264.samples import (
    DEFAULT_WEIGHTS,
    IMPLICIT_WEIGHTS,
    Picture,
    References,
    Target,
    block_in,
    prefetch_ahead,
)
from cython.cimports.bitskip.reconstruction.h264.scratch import MACROBLOCK_SAMPLES, over_buffer
from cython.cimports.bitskip.reconstruction.progress import await_lines
from cython.cimports.bitskip.reconstruction.threads import IN_ORDER, atomic_load


def prefetch_chroma(source: Plane) -> None:
    """So that it arrives while luma is being interpolated."""
    for y in range(9):
        prefetch(at(source, 0, y).samples)
        prefetch(at(cr_of(source), 0, y).samples)


def interpolate(
    target: Target, reference: Picture, vector: Vector, block: int, shape: int, average: bool
) -> None:
    """8.4.2.2. A block far outside the picture sees the same samples as one just outside, in the padding."""
    if target.structure | target.chroma_format:
        interpolate_generally(target, reference, vector, block, shape, average)
        return
    left, top = 4 * (block & 3), block & 12
    width, height = 4 * shape_width(shape), 4 * shape_height(shape)
    x = clip3(-20, 16 * reference.width_in_mbs + 2, 16 * target.x + left + (vector.x >> 2))
    y = clip3(-20, 16 * reference.height_in_mbs + 2, 16 * target.y + top + (vector.y >> 2))
    lines = max(y + height + 3, 1)
    if atomic_load(cython.address(reference.progress.lines), IN_ORDER) < lines:
        await_lines(reference.progress, lines)
    if block == 0:
        prefetch_ahead(reference, x, y + 3, target.x)
    if shape == SHAPE_16X16:
        prefetch_chroma(at(reference.chroma, x >> 1, y >> 1))
    fraction = 4 * (vector.y & 3) + (vector.x & 3)
    target.kernels.interpolate_luma(
        at(target.luma, left, top), at(reference.luma, x, y), width, height, fraction, average
    )
    fraction = 8 * (vector.y & 7) + (vector.x & 7)
    source = at(reference.chroma, x >> 1, y >> 1)
    target.kernels.interpolate_chroma(
        at(target.chroma, left >> 1, top >> 1), source, width >> 1, height >> 1, fraction, average
    )


def has_default_weights(references: References, index_0: int, index_1: int) -> bool:
    """Whether weighting would give the same samples as plain copying or averaging."""
    if references.weighting == DEFAULT_WEIGHTS:
        return True
    if references.weighting == IMPLICIT_WEIGHTS:
        return index_0 < 0 or index_1 < 0 or references.implicit_weights[index_0][index_1] == 32
    for side in range(2):
        index = index_1 if side else index_0
        if index < 0:
            continue
        for component in range(3):
            unit = cython.declare(cython.int, 1 << references.log2_denominators[min(component, 1)])
            weight = references.weights[side][index][component]
            if weight != unit or references.offsets[side][index][component]:
                return False
    return True


def weight_of(references: References, index_0: int, index_1: int, component: int, depth: int) -> Weight:
    """8.4.3."""
    weight = cython.declare(Weight)
    if references.weighting == IMPLICIT_WEIGHTS:
        weight.second = references.implicit_weights[index_0][index_1]
        weight.first, weight.shift, weight.offset = 64 - weight.second, 6, 0
        return weight
    side, index = (0, index_0) if index_0 >= 0 else (1, index_1)
    weight.first, weight.second = references.weights[side][index][component], 0
    weight.shift = references.log2_denominators[min(component, 1)]
    offset_unit = cython.declare(cython.int, 1 << (depth - 8))
    weight.offset = offset_unit * references.offsets[side][index][component]
    if index_0 >= 0 and index_1 >= 0:
        weight.second = references.weights[1][index_1][component]
        weight.shift += 1
        weight.offset = (weight.offset + offset_unit * references.offsets[1][index_1][component] + 1) >> 1
    return weight


def predict_weighted(target: Target, references: References, mb: Macroblock, block: int, shape: int) -> None:
    """8.4.2.3.2."""
    buffer = cython.declare(cython.ushort[MACROBLOCK_SAMPLES])
    index_0, index_1 = mb.ref_idx[0][quadrant_of(block)], mb.ref_idx[1][quadrant_of(block)]
    second = cython.declare(Target, target[0])
    if index_0 >= 0:
        interpolate(target, references.pictures[0][index_0], mb.vectors[0][block], block, shape, False)
    if index_0 >= 0 and index_1 >= 0:
        second = over_buffer(target, buffer)
    if index_1 >= 0:
        interpolate(
            cython.address(second), references.pictures[1][index_1], mb.vectors[1][block], block, shape, False
        )

    width, height = 4 * shape_width(shape), 4 * shape_height(shape)
    weight = weight_of(references, index_0, index_1, 0, target.luma.depth)
    target.kernels.weigh(
        block_in(target.luma, block), block_in(second.luma, block), width, height, cython.address(weight)
    )
    if target.chroma_format == MONOCHROME:
        return
    shift_x, shift_y = chroma_shift_x(target.chroma_format), chroma_shift_y(target.chroma_format)
    x, y = 4 * (block & 3) >> shift_x, (block & 12) >> shift_y
    own, other = at(target.chroma, x, y), at(second.chroma, x, y)
    for component in range(1, 3):
        weight = weight_of(references, index_0, index_1, component, own.depth)
        target.kernels.weigh(own, other, width >> shift_x, height >> shift_y, cython.address(weight))
        own, other = cr_of(own), cr_of(other)


def predict_partition(target: Target, references: References, mb: Macroblock, block: int, shape: int) -> None:
    index_0, index_1 = mb.ref_idx[0][quadrant_of(block)], mb.ref_idx[1][quadrant_of(block)]
    if not has_default_weights(references, index_0, index_1):
        predict_weighted(target, references, mb, block, shape)
        return
    if index_0 >= 0:
        interpolate(target, references.pictures[0][index_0], mb.vectors[0][block], block, shape, False)
    if index_1 >= 0:
        interpolate(target, references.pictures[1][index_1], mb.vectors[1][block], block, shape, index_0 >= 0)


def same_motion(mb: Macroblock, a: int, b: int) -> bool:
    same = cython.declare(cython.bint, True)
    for side in range(2):
        same &= mb.ref_idx[side][quadrant_of(a)] == mb.ref_idx[side][quadrant_of(b)]
        same &= same_vector(mb.vectors[side][a], mb.vectors[side][b])
    return same


def merged_shape(mb: Macroblock, first: int, step: int, whole: int) -> int:
    """The largest shape that four squares, `step` blocks apart, can be predicted in."""
    rows = same_motion(mb, first, first + step) & same_motion(mb, first + 4 * step, first + 5 * step)
    columns = same_motion(mb, first, first + 4 * step) & same_motion(mb, first + step, first + 5 * step)
    return whole + (0 if columns else 1) + (0 if rows else 2)


def predict_square(
    target: Target, references: References, mb: Macroblock, first: int, step: int, shape: int
) -> None:
    """The partitions of a macroblock (`step` 2) or of a quadrant (`step` 1)."""
    split_across, split_down = bool(shape_width(shape) == step), bool(shape_height(shape) == step)
    for row in range(1 + split_down):
        for column in range(1 + split_across):
            predict_partition(target, references, mb, first + step * (4 * row + column), shape)


def predict_inter(target: Target, references: References, mb: Macroblock) -> None:
    if mb.shape == SHAPE_16X16:
        predict_partition(target, references, mb, 0, SHAPE_16X16)
    elif mb.shape != SHAPE_8X8:
        predict_square(target, references, mb, 0, 2, mb.shape)
    elif mb.sub_shapes[0] == mb.sub_shapes[1] == mb.sub_shapes[2] == mb.sub_shapes[3] == SHAPE_8X8:
        predict_square(target, references, mb, 0, 2, merged_shape(mb, 0, 2, SHAPE_16X16))
    else:
        for quadrant in range(4):
            first = first_block_of(quadrant)
            predict_square(target, references, mb, first, 1, merged_shape(mb, first, 1, SHAPE_8X8))
