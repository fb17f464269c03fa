"""`full`: every whole-sample position in range, with each block size computing its own SADs."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import shape_height, shape_width
from cython.cimports.bitskip.encoder.h264.motion.costs import price_x, price_y
from cython.cimports.bitskip.encoder.h264.motion.fractions import refine_fully
from cython.cimports.bitskip.encoder.h264.motion.full import (
    END_OF_PRICES,
    MAX_PRICES,
    WindowSearch,
    best_in_window_avx2,
)
from cython.cimports.bitskip.encoder.h264.site import MotionMethod, Search, shape_blocks
from cython.cimports.bitskip.picture.cpu import uses_avx2
from cython.cimports.bitskip.picture.distortion import area_sad
from cython.cimports.bitskip.picture.plane import Plane, at
from cython.cimports.libc.stdint import INT64_MAX, int64_t

Prices = list[int]


def use_full_search(method: MotionMethod, depth: int) -> None:
    method.whole_samples = search_plainly
    if depth == 8 and uses_avx2():
        method.whole_samples = search_with_avx2
    method.fractions = refine_fully


def best_in_window(
    source: Plane, reference: Plane, width: int, height: int, column_prices: Prices, row_prices: Prices
) -> int:
    """The least of cost << 20 | row << 10 | column. Each list of prices stops at END_OF_PRICES.

    The SIMD version's costs saturate there too.
    """
    least = cython.declare(int64_t, INT64_MAX)
    y = 0
    while row_prices[y] != END_OF_PRICES:
        x = 0
        while column_prices[x] != END_OF_PRICES:
            cost = area_sad(source, at(reference, x, y), width, height) + column_prices[x] + row_prices[y]
            least = min(least, cython.cast(int64_t, cost) << 20 | y << 10 | x)
            x += 1
        y += 1
    return least


def search_window(search: Search, kernel: WindowSearch) -> None:
    column_prices = cython.declare(cython.ushort[MAX_PRICES])
    row_prices = cython.declare(cython.ushort[MAX_PRICES])
    window = search.window
    columns, rows = window.right - window.left + 1, window.bottom - window.top + 1
    for i in range(columns + 8):
        column_prices[i] = price_x(search, 4 * (window.left + i)) if i < columns else END_OF_PRICES
    for i in range(rows + 2):
        row_prices[i] = price_y(search, 4 * (window.top + i)) if i < rows else END_OF_PRICES

    corner = at(search.reference, window.left, window.top)
    width, height = 4 * shape_width(search.shape), 4 * shape_height(search.shape)
    found = kernel(search.source, corner, width, height, column_prices, row_prices)
    if found >> 20 == END_OF_PRICES:
        found = best_in_window(search.source, corner, width, height, column_prices, row_prices)
    search.site.work.sads += columns * rows * shape_blocks(search.shape)
    search.best.x = 4 * (window.left + (found & 1023))
    search.best.y = 4 * (window.top + (found >> 10 & 1023))
    search.best.cost = found >> 20


def search_plainly(search: Search) -> None:
    search_window(search, best_in_window)


def search_with_avx2(search: Search) -> None:
    search_window(search, best_in_window_avx2)
