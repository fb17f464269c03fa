"""`mvfast-reuse`: MVFAST on SADs that all block sizes share, and a diamond of quarter samples.

Lee, Choi, Jeon and Suk, 2003, "Fast motion estimation and mode decision for variable block sizes motion
compensation in H.264".
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_4X4,
    same_vector,
    shape_height,
    shape_width,
    vector_of,
)
from cython.cimports.bitskip.encoder.h264.context import MAX_REFS, NO_COST, counted_sad, scratch
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    predicted_block,
    restart_with_satd,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.motion.mvfast import Mvfast
from cython.cimports.bitskip.encoder.h264.motion.reuse import SAD_STORE_SIZE, StoredSads
from cython.cimports.bitskip.encoder.h264.motion.search import Search, consider, contains
from cython.cimports.bitskip.picture.plane import at
from cython.cimports.libc.stdlib import abs

from bitskip.encoder.h264.motion import mvfast

PARAMETERS = mvfast.PARAMETERS


class MvfastReuse(Mvfast):
    store: StoredSads  # a hash table

    def stored_at(self, search: Search, x: int, y: int) -> StoredSads:
        """The entry for a vector in quarter samples. Whatever else held it is forgotten."""
        macroblock, reference = search.ctx.address + 1, MAX_REFS * search.list + search.ref_idx
        stored = self.store + ((1031 * reference + 101 * y + x) & (SAD_STORE_SIZE - 1))
        is_same_place = bool(stored.macroblock == macroblock and same_vector(stored.vector, vector_of(x, y)))
        if not is_same_place or stored.reference != reference:
            stored.macroblock, stored.reference, stored.vector = macroblock, reference, vector_of(x, y)
            stored.known = 0
        return stored

    def shared_sad(self, search: Search, x: int, y: int) -> int:
        """Adds up the SADs of the 4x4 blocks, and computes only those that this macroblock has not yet."""
        buffer = cython.declare(cython.ushort[16])
        ctx, stored = search.ctx, self.stored_at(search, x, y)
        total = 0
        for row in range(shape_height(search.shape)):
            for column in range(shape_width(search.shape)):
                block = search.block + 4 * row + column
                if not stored.known >> block & 1:
                    spare = scratch(ctx, buffer, 4)
                    prediction = predicted_block(
                        ctx, search.quarters, block, SHAPE_4X4, vector_of(x, y), spare
                    )
                    source = at(search.source, 4 * column, 4 * row)
                    stored.sads[block] = counted_sad(ctx, SHAPE_4X4, source, prediction)
                    stored.known |= 1 << block
                total += stored.sads[block]
        return total

    def sad_at(self, search: Search, x: int, y: int) -> int:
        return self.shared_sad(search, 4 * x, 4 * y)

    def fractions(self, search: Search) -> None:
        """Ours: the choice of where to start counts the vector's rate too."""
        x, y = search.mvp.x, search.mvp.y
        distance = max(abs(x - search.best.x), abs(y - search.best.y))
        if 0 < distance <= 3 and contains(search.ctx.reach, x, y):
            consider(search, x, y, self.shared_sad(search, x, y))
        restart_with_satd(search)
        walk_quarters(search, NO_COST)
