# distutils: extra_compile_args = -finline-limit=1500
"""8.5.3.3: predicts the inter blocks of a tree unit. `side` is a reference picture list: 0 or 1."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.hevc.motion.candidates import same_vector
from cython.cimports.bitskip.bitstream.hevc.record import UNUSED, PredictionBlock
from cython.cimports.bitskip.picture.hevc.kernels import (
    BI,
    KEEP,
    KEPT_CR,
    KEPT_OFFSET,
    UNI,
    Planes,
    Weighting,
)
from cython.cimports.bitskip.picture.hevc.samples import fill_row
from cython.cimports.bitskip.picture.plane import Plane, at, clip3, plane_over, sample, sample_shift
from cython.cimports.bitskip.reconstruction.hevc.canvas import Canvas
from cython.cimports.bitskip.reconstruction.progress import await_lines
from cython.cimports.libc.string import memcpy

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.hevc.inter import PATCH_STRIDE, References, Source


def copy_clamped(
    target: Plane, source: Plane, x: int, y: int, width: int, height: int, columns: int, rows: int
) -> None:
    """A rectangle from (x, y) on, of a plane of so many columns and rows whose edges repeat for ever."""
    start, end = clip3(0, width, -x), clip3(0, width, columns - x)
    for i in range(height):
        row, copy = at(source, 0, clip3(0, rows - 1, y + i)), at(target, 0, i)
        if start > 0:
            fill_row(copy, start, sample(row, 0, 0))
        if start < end:
            size = (end - start) << sample_shift(source.depth)
            memcpy(at(copy, start, 0).samples, at(row, x + start, 0).samples, size)
        if end < width:
            fill_row(at(copy, end, 0), width - end, sample(row, columns - 1, 0))


def find_source(
    source: Source, references: References, block: PredictionBlock, side: int, is_chroma: int
) -> None:
    picture, mv, bits = references.pictures[block.motion.slots[side]], block.motion.mv[side], 2 + is_chroma
    x, y = (block.x >> is_chroma) + (mv.x >> bits), (block.y >> is_chroma) + (mv.y >> bits)
    width, height = block.width >> is_chroma, block.height >> is_chroma
    source.block.width, source.block.height = width, height
    source.block.fraction_x, source.block.fraction_y = mv.x & ((1 << bits) - 1), mv.y & ((1 << bits) - 1)
    source.weights = references.weights[side] + block.motion.ref_idx[side]
    reach_x = 4 >> is_chroma if source.block.fraction_x else 0  # of the filter, to each side
    reach_y = 4 >> is_chroma if source.block.fraction_y else 0
    columns, rows = picture.width >> is_chroma, picture.progress.height >> is_chroma
    if not is_chroma:  # for chroma too, which comes second
        await_lines(cython.address(picture.progress), y + height + (4 if mv.y & 7 else 0))
    is_inside = bool(reach_x <= x <= columns - width - reach_x and reach_y <= y <= rows - height - reach_y)
    for i in range(1 + is_chroma):
        plane = picture.planes[is_chroma + i]
        if is_inside:
            source.planes[i] = at(plane, x, y)
        else:
            patch = at(plane_over(source.patch, PATCH_STRIDE, plane.depth), i * PATCH_STRIDE // 2, 0)
            copy_clamped(
                patch,
                plane,
                x - reach_x,
                y - reach_y,
                width + 2 * reach_x,
                height + 2 * reach_y,
                columns,
                rows,
            )
            source.planes[i] = at(patch, reach_x, reach_y)


def weighting_of(sources: Source, count: int, component: int, log2: int) -> Weighting:
    """8.5.3.3.4.3, as one sum and one shift. `log2` is log2WD."""
    weighting, offset = cython.declare(Weighting), 0
    weighting.factors[0] = weighting.factors[1] = 0
    for i in range(count):
        weighting.factors[i] = sources[i].weights.factors[component]
        offset += sources[i].weights.offsets[component]
    weighting.shift = log2 + count - 1
    weighting.rounding = offset * (1 << log2) + (1 << (weighting.shift - 1))
    weighting.rounding += KEPT_OFFSET * (weighting.factors[0] + weighting.factors[1])
    return weighting


def predict_weighted(
    canvas: Canvas, targets: Planes, sources: Source, count: int, is_chroma: int, log2: int
) -> None:
    kept, block = cython.declare(cython.short[8192]), cython.address(sources.block)
    for i in range(count):
        sources[i].block.stage = KEEP
        canvas.kernels.interpolate[is_chroma](
            targets, sources[i].planes, cython.address(sources[i].block), kept + 4096 * i
        )
    for i in range(1 + is_chroma):
        weighting = weighting_of(sources, count, is_chroma + i, log2 + 14 - targets.depth)
        first = kept + i * KEPT_CR
        canvas.kernels.weigh(
            targets[i],
            first,
            first + 4096 * (count - 1),
            block.width,
            block.height,
            cython.address(weighting),
        )


def predict_planes(canvas: Canvas, references: References, block: PredictionBlock, is_chroma: int) -> None:
    sources, targets, count = cython.declare(Source[2]), cython.declare(Plane[2]), 0
    kept = cython.declare(cython.short[4096])
    motion, kernels = cython.address(block.motion), cython.address(canvas.kernels)
    for i in range(1 + is_chroma):
        targets[i] = at(canvas.planes[is_chroma + i], block.x >> is_chroma, block.y >> is_chroma)
    for side in range(2):
        if motion.slots[side] != UNUSED:
            find_source(sources + count, references, block, side, is_chroma)
            count += 1
    first, last = cython.address(sources[0]), sources + count - 1
    if first.weights.are_sent[is_chroma] or last.weights.are_sent[is_chroma]:
        predict_weighted(canvas, targets, sources, count, is_chroma, references.log2_denominators[is_chroma])
    elif not (
        first.block.fraction_x | first.block.fraction_y | last.block.fraction_x | last.block.fraction_y
    ):
        for i in range(1 + is_chroma):
            kernels.average(
                targets[i], first.planes[i], last.planes[i], first.block.width, first.block.height
            )
    elif count == 1 or (motion.slots[0] == motion.slots[1] and same_vector(motion.mv[0], motion.mv[1])):
        first.block.stage = UNI
        kernels.interpolate[is_chroma](targets, first.planes, cython.address(first.block), kept)
    else:
        first.block.stage, last.block.stage = KEEP, BI
        kernels.interpolate[is_chroma](targets, first.planes, cython.address(first.block), kept)
        kernels.interpolate[is_chroma](targets, last.planes, cython.address(last.block), kept)


def predict_inter(canvas: Canvas, references: References) -> None:
    """Before anything else in the tree unit: kernels spill to the right, where all is still to be decoded."""
    for i in range(canvas.record.block_count):
        predict_planes(canvas, references, canvas.record.blocks + i, 0)
        predict_planes(canvas, references, canvas.record.blocks + i, 1)
