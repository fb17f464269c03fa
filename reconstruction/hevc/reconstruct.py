"""8.4.4.1: from the record to samples, before the loop filters."""

import cython
from cython.cimports.bitskip.bitstream.hevc.neighbours import inside_tree, tree_neighbours
from cython.cimports.bitskip.bitstream.hevc.record import (
    ABOVE,
    ABOVE_LEFT,
    ABOVE_RIGHT,
    LEFT,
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
    z_order,
)
from cython.cimports.bitskip.picture.hevc.intra import (
    Reach,
    gather_references,
    smooth_references,
    smoothed_modes,
)
from cython.cimports.bitskip.picture.hevc.kernels import References
from cython.cimports.bitskip.picture.hevc.residual import BYPASS, chroma_qp, restore_residual, transform_of
from cython.cimports.bitskip.picture.plane import clip3
from cython.cimports.bitskip.reconstruction.hevc.reconstruct import (
    LEVELS_TAP,
    PREDICTION_TAP,
    RESIDUAL_TAP,
    Canvas,
    block_in,
    predict_block,
)


def reach_of(record: Record, square: Square) -> Reach:
    """6.4.1: the available neighbours, in luma samples. In a tree unit, those earlier in z-order."""
    size, tree, outer = 1 << square.log2, 1 << record.tools.tree_log2, tree_neighbours(record, square)
    x, y = inside_tree(record, square.x), inside_tree(record, square.y)
    reach = cython.declare(Reach)
    reach.left = size if x or outer & LEFT else 0
    reach.above = size if y or outer & ABOVE else 0
    reach.corner = reach.above if x else reach.left if y else outer & ABOVE_LEFT
    reach.above_right = reach.below_left = 0
    if y == 0:
        has_above_right = bool(outer & (ABOVE if x + size < tree else ABOVE_RIGHT))
    else:
        has_above_right = bool(x + size < tree and z_order(x + size, y - 1) < z_order(x, y))
    if has_above_right:
        reach.above_right = min(size, record.tools.width - square.x - size)
    if reach.left and y + size < tree and (x == 0 or z_order(x - 1, y + size) < z_order(x, y)):
        reach.below_left = min(size, record.tools.height - square.y - size)
    return reach


def find_references(
    canvas: Canvas, component: int, square: Square, smoothed: bool, references: References
) -> None:
    reach, shift = reach_of(canvas.record, square), subsampling(component)
    reach.below_left >>= shift
    reach.left >>= shift
    reach.above_right >>= shift
    block = block_in(canvas.planes, component, square)
    gather_references(
        cython.address(references.plain), block, 1 << (square.log2 - shift), cython.address(reach)
    )
    if smoothed:
        smooth_references(
            cython.address(canvas.kernels), references, square.log2, canvas.record.tools.strong_smoothing
        )


def component_qp(record: Record, component: int, square: Square) -> int:
    """8.6.1."""
    qp = cell_of(record, square).qp
    if component == 0:
        return qp
    offset = record.tree_units[address_at(record, square.x, square.y)].slice.chroma_qp_offsets[component - 1]
    return chroma_qp(clip3(0, 57, qp + offset))


def tap(canvas: Canvas, kind: int, component: int, square: Square, values: cython.p_short) -> None:
    """Copies a block to the block data. A prediction is taken from the picture, all else from `values`."""
    if canvas.taps[kind][component] == cython.NULL:
        return
    shift, block = subsampling(component), block_in(canvas.planes, component, square)
    size, stride = 1 << (square.log2 - shift), canvas.record.tools.width >> shift
    target = canvas.taps[kind][component] + (square.y >> shift) * stride + (square.x >> shift)
    for y in range(size):
        for x in range(size):
            target[y * stride + x] = (
                block.samples[y * block.stride + x] if kind == PREDICTION_TAP else values[y * size + x]
            )


def reconstruct_block(canvas: Canvas, component: int, square: Square) -> None:
    record, kernels = canvas.record, cython.address(canvas.kernels)
    cell, block = cell_of(record, square), block_in(canvas.planes, component, square)
    log2, mode = square.log2 - subsampling(component), cell.chroma_mode if component else cell.luma_mode
    references = cython.declare(References)
    find_references(
        canvas,
        component,
        square,
        component == 0 and smoothed_modes(log2) >> mode & 1,
        cython.address(references),
    )
    predict_block(canvas, block, cython.address(references), component, log2, mode)
    if canvas.is_tapped:
        tap(canvas, PREDICTION_TAP, component, square, cython.NULL)
    if not cell.coded >> component & 1:
        return
    residual, levels = cython.declare(cython.short[1024]), levels_of(record, component, square)
    transform = transform_of(component, log2, cell.skipped >> component & 1)
    if cell.flags & LOSSLESS:
        transform = BYPASS
    factors = canvas.factors + 1024 * (3 * (log2 - 2) + component)
    restore_residual(
        kernels, levels, log2, transform, component_qp(record, component, square), factors, residual
    )
    kernels.add(block, block, log2, residual)
    if canvas.is_tapped:
        tap(canvas, LEVELS_TAP, component, square, levels)
        tap(canvas, RESIDUAL_TAP, component, square, residual)


def reconstruct_pcm(canvas: Canvas, unit: Square) -> None:
    for component in range(3):
        block, samples = block_in(canvas.planes, component, unit), levels_of(canvas.record, component, unit)
        size, shift = (
            1 << (unit.log2 - subsampling(component)),
            8 - canvas.record.tools.pcm_depths[subsampling(component)],
        )
        for y in range(size):
            for x in range(size):
                block.samples[y * block.stride + x] = samples[y * size + x] << shift
        tap(canvas, PREDICTION_TAP, component, unit, cython.NULL)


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
