"""The memory that reconstruction needs besides the picture, and the taps that block data is taken from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.hevc.record import Record, Square, subsampling
from cython.cimports.bitskip.picture.hevc.dispatch import choose_kernels
from cython.cimports.bitskip.picture.hevc.samples import Samples
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import sample
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.hevc.canvas import Canvas, block_in


def open_canvas(canvas: Canvas, record: Record) -> object:
    """Sets all but the planes, factors and taps. The caller keeps the result for as long as the canvas."""
    tools = cython.address(record.tools)
    canvas.record = record
    choose_kernels(cython.address(canvas.kernels), max(tools.depths[0], tools.depths[1]))
    band = Samples(tools.width, 1 << tools.tree_log2, tools.depths[0], tools.depths[1])
    canvas.deblocked = band.planes
    columns, rows = (tools.width + 15) >> 4, (tools.height + 15) >> 4
    strengths = np.zeros((2, 8 * rows * columns), np.uint8)
    for direction in range(2):
        canvas.strengths[direction] = cython.cast(cython.p_uchar, address_of(strengths[direction]))
        canvas.strength_strides[direction] = 4 * (columns if direction else rows)
    return band, strengths


def clear_strengths(canvas: Canvas) -> None:
    for direction in range(2):
        memset(canvas.strengths[direction], 0, canvas.strength_strides[0] * canvas.strength_strides[1] // 2)


def tap(canvas: Canvas, kind: int, component: int, square: Square, values: cython.p_short) -> None:
    """Copies a block to the block data: from `values`, or if that is NULL, from the picture."""
    if not canvas.taps[kind][component]:
        return
    shift, block = subsampling(component), block_in(canvas.planes, component, square)
    size, stride = 1 << (square.log2 - shift), canvas.record.tools.width >> shift
    target = canvas.taps[kind][component] + (square.y >> shift) * stride + (square.x >> shift)
    for y in range(size):
        for x in range(size):
            target[y * stride + x] = values[y * size + x] if values else sample(block, x, y)
