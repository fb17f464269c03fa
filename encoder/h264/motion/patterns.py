"""Walks downhill over whole-sample vectors. No position is measured twice, nor any outside the window."""

import cython
from cython.cimports.bitskip.encoder.h264.motion.costs import consider, contains, nearest_whole
from cython.cimports.bitskip.encoder.h264.motion.patterns import Measure, Walk
from cython.cimports.bitskip.encoder.h264.site import Search
from cython.cimports.bitskip.picture.plane import clip3
from cython.cimports.libc.string import memset

SMALL = cython.declare(cython.schar[8], [0, -1, -1, 0, 1, 0, 0, 1])
LARGE = cython.declare(cython.schar[16], [0, -2, -1, -1, 1, -1, -2, 0, 2, 0, -1, 1, 1, 1, 0, 2])


def start_walk(walk: Walk, search: Search, measure: Measure) -> None:
    walk.search, walk.measure = search, measure
    memset(walk.visited, 0, cython.sizeof(walk.visited))


def visit(walk: Walk, x: int, y: int) -> None:
    slot, key = (y & 7) << 3 | x & 7, (y + 0x2000) << 16 | x & 0xFFFF
    if walk.visited[slot] != key and contains(walk.search.window, x, y):
        walk.visited[slot] = key
        consider(walk.search, 4 * x, 4 * y, walk.measure(walk.search, x, y))


def visit_nearest(walk: Walk, x: int, y: int) -> None:
    """The position in the window that is nearest to a vector in quarter samples."""
    window = walk.search.window
    visit(
        walk,
        clip3(window.left, window.right, nearest_whole(x)),
        clip3(window.top, window.bottom, nearest_whole(y)),
    )


def step(walk: Walk, pattern: list[int], points: int) -> bool:
    """Tries a pattern around the best position. False if that stays the best."""
    centre = walk.search.best
    for point in range(points):
        visit(walk, (centre.x >> 2) + pattern[2 * point], (centre.y >> 2) + pattern[2 * point + 1])
    return walk.search.best.cost < centre.cost


def small_diamond(walk: Walk) -> None:
    while step(walk, SMALL, 4):
        pass


def large_diamond(walk: Walk) -> None:
    """Until its centre wins, and then the small one once."""
    while step(walk, LARGE, 8):
        pass
    step(walk, SMALL, 4)
