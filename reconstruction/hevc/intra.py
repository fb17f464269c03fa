"""8.4.4.2: which samples an intra block predicts from."""

import cython
from cython.cimports.bitskip.bitstream.hevc.neighbours import (
    has_above,
    has_above_left,
    has_above_right,
    has_below_left,
    has_left,
)
from cython.cimports.bitskip.bitstream.hevc.record import INTER, Record, Square, cell_at, subsampling
from cython.cimports.bitskip.picture.hevc.intra import (
    Reach,
    gather_references,
    get,
    put,
    side_of,
    smooth_references,
    smoothed_modes,
)
from cython.cimports.bitskip.picture.hevc.kernels import References, Sides
from cython.cimports.bitskip.reconstruction.hevc.canvas import Canvas, block_in
from cython.cimports.bitskip.reconstruction.hevc.intra import predict_block


def reach_of(record: Record, square: Square) -> Reach:
    """6.4.1: the available neighbours, in luma samples."""
    size, reach = 1 << square.log2, cython.declare(Reach)
    reach.left = size if has_left(record, square) else 0
    reach.above = size if has_above(record, square) else 0
    reach.corner = has_above_left(record, square)
    reach.above_right = reach.below_left = 0
    if has_above_right(record, square, size):
        reach.above_right = min(size, record.tools.width - square.x - size)
    if has_below_left(record, square, size):
        reach.below_left = min(size, record.tools.height - square.y - size)
    return reach


def replace_inter_references(
    canvas: Canvas, component: int, square: Square, reach: Reach, sides: Sides
) -> None:
    """8.4.4.2.2 again, for constrained intra prediction. Places run from the lowest left one to the right."""
    shift, depth = subsampling(component), canvas.planes[component].depth
    above, left, size = side_of(sides.above, depth), side_of(sides.left, depth), 1 << (square.log2 - shift)
    line = cython.declare(cython.int[257])  # -1 where a sample cannot be used
    for place in range(-2 * size, 2 * size + 1):
        x, y = max(place, 0) - 1, max(-place, 0) - 1
        if place < 0:
            is_usable = bool(y < reach.left + reach.below_left)
        elif place == 0:
            is_usable = bool(reach.corner)
        else:
            is_usable = bool(x < (reach.above if x < size else size + reach.above_right))
        if is_usable:
            is_usable = (
                not cell_at(canvas.record, square.x + (x << shift), square.y + (y << shift)).flags & INTER
            )
        line[2 * size + place] = (
            -1 if not is_usable else get(left, -place) if place < 0 else get(above, place)
        )
    value = 1 << (depth - 1)
    for i in range(4 * size, -1, -1):
        value = line[i] if line[i] >= 0 else value
    for place in range(-2 * size, 2 * size + 1):
        value = line[2 * size + place] if line[2 * size + place] >= 0 else value
        put(left if place < 0 else above, max(place, -place), value)
    put(left, 0, get(above, 0))


def find_references(
    canvas: Canvas, component: int, square: Square, smoothed: bool, references: References
) -> None:
    reach = reach_of(canvas.record, square)
    shift = subsampling(component)
    tools = cython.address(canvas.record.tools)
    reach.below_left >>= shift
    reach.left >>= shift
    reach.above_right >>= shift
    block, sides = block_in(canvas.planes, component, square), cython.address(references.plain)
    gather_references(sides, block, 1 << (square.log2 - shift), cython.address(reach))
    if tools.constrained_intra:
        replace_inter_references(canvas, component, square, cython.address(reach), sides)
    if smoothed:
        smooth_references(
            cython.address(canvas.kernels), references, square.log2, block.depth, tools.strong_smoothing
        )


def predict_intra(canvas: Canvas, component: int, square: Square, mode: int) -> None:
    references, log2 = cython.declare(References), square.log2 - subsampling(component)
    smoothed = bool(component == 0 and smoothed_modes(log2) >> mode & 1)
    find_references(canvas, component, square, smoothed, cython.address(references))
    block = block_in(canvas.planes, component, square)
    predict_block(canvas, block, cython.address(references), component, log2, mode)
