"""8.4.4.1 and 8.6: from the record to samples, before the loop filters. Inter prediction comes first."""

import cython
from cython.cimports.bitskip.bitstream.hevc.record import (
    INTER,
    LOSSLESS,
    PCM,
    Record,
    Square,
    address_at,
    cell_of,
    holds_chroma_block,
    levels_of,
    quarter_of,
    starts_inside,
    subsampling,
)
from cython.cimports.bitskip.picture.hevc.residual import (
    BYPASS,
    chroma_qp,
    qp_offset,
    restore_residual,
    transform_of,
)
from cython.cimports.bitskip.picture.plane import clip3, set_sample
from cython.cimports.bitskip.reconstruction.hevc.canvas import (
    LEVELS_TAP,
    PREDICTION_TAP,
    RESIDUAL_TAP,
    UNFILTERED_TAP,
    Canvas,
    block_in,
    tap,
)
from cython.cimports.bitskip.reconstruction.hevc.intra import predict_intra


def component_qp(record: Record, component: int, square: Square) -> int:
    """8.6.1: Qp'Y, Qp'Cb or Qp'Cr."""
    qp, depth_offset = cell_of(record, square).qp, qp_offset(record.tools.depths[subsampling(component)])
    if component == 0:
        return qp + depth_offset
    offset = record.tree_units[address_at(record, square.x, square.y)].slice.chroma_qp_offsets[component - 1]
    return chroma_qp(clip3(-depth_offset, 57, qp + offset)) + depth_offset


def add_residual(canvas: Canvas, component: int, square: Square) -> None:
    record, kernels = canvas.record, cython.address(canvas.kernels)
    cell, block = cell_of(record, square), block_in(canvas.planes, component, square)
    log2, matrix = square.log2 - subsampling(component), component + (3 if cell.flags & INTER else 0)
    residual, levels = cython.declare(cython.short[1024]), levels_of(record, component, square)
    transform = transform_of(matrix == 0, log2, cell.skipped >> component & 1)
    if cell.flags & LOSSLESS:
        transform = BYPASS
    factors, qp = canvas.factors + 1024 * (6 * (log2 - 2) + matrix), component_qp(record, component, square)
    restore_residual(kernels, levels, log2, block.depth, transform, qp, factors, residual)
    kernels.add(block, block, log2, residual)
    if canvas.is_tapped:
        tap(canvas, LEVELS_TAP, component, square, levels)
        tap(canvas, RESIDUAL_TAP, component, square, residual)


def reconstruct_block(canvas: Canvas, component: int, square: Square) -> None:
    cell = cell_of(canvas.record, square)
    if not cell.flags & INTER:
        predict_intra(canvas, component, square, cell.chroma_mode if component else cell.luma_mode)
    if canvas.is_tapped:
        tap(canvas, PREDICTION_TAP, component, square, cython.NULL)
    if cell.coded >> component & 1:
        add_residual(canvas, component, square)
    if canvas.is_tapped:
        tap(canvas, UNFILTERED_TAP, component, square, cython.NULL)


def reconstruct_pcm(canvas: Canvas, unit: Square) -> None:
    for component in range(3):
        block, samples = block_in(canvas.planes, component, unit), levels_of(canvas.record, component, unit)
        size = 1 << (unit.log2 - subsampling(component))
        shift = block.depth - canvas.record.tools.pcm_depths[subsampling(component)]
        for y in range(size):
            for x in range(size):
                set_sample(block, x, y, samples[y * size + x] << shift)
        tap(canvas, RESIDUAL_TAP, component, unit, cython.NULL)
        tap(canvas, UNFILTERED_TAP, component, unit, cython.NULL)


def reconstruct(canvas: Canvas, node: Square) -> None:
    """Any node of the coding quadtree or of a transform tree: the one continues the other."""
    cell = cell_of(canvas.record, node)
    if cell.transform_log2 < node.log2:
        for i in range(4):
            if starts_inside(canvas.record, quarter_of(node, i)):
                reconstruct(canvas, quarter_of(node, i))
    elif cell.flags & PCM:
        reconstruct_pcm(canvas, node)
        return
    else:
        reconstruct_block(canvas, 0, node)
    if holds_chroma_block(cell, node):
        for component in range(1, 3):
            reconstruct_block(canvas, component, node)
