"""Walks downhill over whole-sample vectors. No position is measured twice, nor any outside the window."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector
from cython.cimports.bitskip.encoder.h264.context import counted_sad
from cython.cimports.bitskip.encoder.h264.motion.method import MotionSearch
from cython.cimports.bitskip.encoder.h264.motion.patterns import Pattern
from cython.cimports.bitskip.encoder.h264.motion.search import Search, consider, contains, nearest_whole
from cython.cimports.bitskip.picture.plane import at, clip3
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.libc.string import memset

SMALL = cython.declare(cython.schar[8], [0, -1, -1, 0, 1, 0, 0, 1])
LARGE = cython.declare(cython.schar[16], [0, -2, -1, -1, 1, -1, -2, 0, 2, 0, -1, 1, 1, 1, 0, 2])


class PatternSearch(MotionSearch):
    visited: uint32_t  # a hash table of positions

    def start_walk(self) -> None:
        memset(self.visited, 0, cython.sizeof(self.visited))

    def sad_at(self, search: Search, x: int, y: int) -> int:
        return counted_sad(search.ctx, search.shape, search.source, at(search.reference, x, y))

    def visit(self, search: Search, x: int, y: int) -> None:
        slot, key = (y & 7) << 3 | x & 7, (y + 0x2000) << 16 | x & 0xFFFF
        if self.visited[slot] != key and contains(search.window, x, y):
            self.visited[slot] = key
            consider(search, 4 * x, 4 * y, self.sad_at(search, x, y))

    def visit_nearest(self, search: Search, vector: Vector) -> None:
        """The position in the window that is nearest to a vector in quarter samples."""
        x = clip3(search.window.left, search.window.right, nearest_whole(vector.x))
        self.visit(search, x, clip3(search.window.top, search.window.bottom, nearest_whole(vector.y)))

    def step(self, search: Search, pattern: Pattern, points: int) -> bool:
        """Tries a pattern around the best position. False if that stays the best."""
        centre = search.best
        for point in range(points):
            self.visit(search, (centre.x >> 2) + pattern[2 * point], (centre.y >> 2) + pattern[2 * point + 1])
        return search.best.cost < centre.cost

    def small_diamond(self, search: Search) -> None:
        while self.step(search, SMALL, 4):
            pass

    def large_diamond(self, search: Search) -> None:
        """Until its centre wins, and then the small one once."""
        while self.step(search, LARGE, 8):
            pass
        self.step(search, SMALL, 4)
