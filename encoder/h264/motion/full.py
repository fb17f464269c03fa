"""`full`: every whole-sample position in range, with each block size computing its own SADs."""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import shape_height, shape_width
from cython.cimports.bitskip.encoder.h264.context import shape_blocks
from cython.cimports.bitskip.encoder.h264.motion.full import (
    END_OF_COSTS,
    MAX_COSTS,
    VectorCosts,
)
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.search import Search, cost_x, cost_y
from cython.cimports.bitskip.picture.cpu import simd_kernels, variant_for
from cython.cimports.bitskip.picture.distortion import area_sad
from cython.cimports.bitskip.picture.h264.quantiser import WindowSearch
from cython.cimports.bitskip.picture.plane import Plane, at
from cython.cimports.libc.stdint import INT64_MAX, int64_t


def best_in_window(
    source: Plane,
    reference: Plane,
    width: int,
    height: int,
    column_costs: VectorCosts,
    row_costs: VectorCosts,
) -> int:
    """The least of cost << 20 | row << 10 | column. Each list of costs stops at END_OF_COSTS.

    The SIMD version's costs saturate there too.
    """
    least = cython.declare(int64_t, INT64_MAX)
    y = 0
    while row_costs[y] != END_OF_COSTS:
        x = 0
        while column_costs[x] != END_OF_COSTS:
            cost = area_sad(source, at(reference, x, y), width, height) + column_costs[x] + row_costs[y]
            least = min(least, cython.cast(int64_t, cost) << 20 | y << 10 | x)
            x += 1
        y += 1
    return least


class FullSearch(MotionSearch):
    kernel: WindowSearch

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.kernel = simd_kernels(variant_for(depth)).best_in_window
        if not self.kernel:
            self.kernel = best_in_window

    def whole_samples(self, search: Search) -> None:
        column_costs = cython.declare(cython.ushort[MAX_COSTS])
        row_costs = cython.declare(cython.ushort[MAX_COSTS])
        window = search.window
        columns, rows = window.right - window.left + 1, window.bottom - window.top + 1
        for i in range(columns + 8):
            column_costs[i] = (
                min(cost_x(search, 4 * (window.left + i)), END_OF_COSTS - 1) if i < columns else END_OF_COSTS
            )
        for i in range(rows + 2):
            row_costs[i] = (
                min(cost_y(search, 4 * (window.top + i)), END_OF_COSTS - 1) if i < rows else END_OF_COSTS
            )
        corner = at(search.reference, window.left, window.top)
        width, height = 4 * shape_width(search.shape), 4 * shape_height(search.shape)
        found = self.kernel(search.source, corner, width, height, column_costs, row_costs)
        if found >> 20 == END_OF_COSTS:
            found = best_in_window(search.source, corner, width, height, column_costs, row_costs)
        search.ctx.work.sads += columns * rows * shape_blocks(search.shape)
        search.best.x = 4 * (window.left + (found & 1023))
        search.best.y = 4 * (window.top + (found >> 10 & 1023))
        search.best.cost = found >> 20
