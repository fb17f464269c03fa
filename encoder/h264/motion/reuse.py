"""`mvfast-reuse`: MVFAST on SADs that all block sizes share, and a diamond of quarter samples.

Lee, Choi, Jeon and Suk, 2003, "Fast motion estimation and mode decision for variable block sizes motion
compensation in H.264".
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_4X4, shape_height, shape_width
from cython.cimports.bitskip.encoder.h264.motion.costs import consider, contains
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    predicted_block,
    restart_with_satd,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.motion.mvfast import mvfast
from cython.cimports.bitskip.encoder.h264.site import (
    NO_COST,
    SAD_STORE_SIZE,
    MotionMethod,
    Search,
    Site,
    StoredSads,
    counted_sad,
    scratch,
)
from cython.cimports.bitskip.reconstruction.h264.samples import block_in
from cython.cimports.libc.stdint import uint32_t
from cython.cimports.libc.stdlib import abs


def use_reuse(method: MotionMethod) -> None:
    method.whole_samples = search_with_reuse
    method.fractions = refine_from_prediction
    method.stores_sads = True


def stored_at(site: Site, ref_idx: int, x: int, y: int) -> StoredSads:
    """The entry of a hash table for a vector in quarter samples. Whatever else held it is forgotten."""
    key = cython.cast(uint32_t, ref_idx << 28 | (y & 0x3FFF) << 14 | x & 0x3FFF)
    stored = site.memory.store + (1031 * ref_idx + 101 * y + x & SAD_STORE_SIZE - 1)
    if stored.macroblock != site.address + 1 or stored.key != key:
        stored.macroblock, stored.key, stored.known = site.address + 1, key, 0
    return stored


def shared_sad(search: Search, x: int, y: int) -> int:
    """Adds up the SADs of the 4x4 blocks, and computes only those that this macroblock has not needed yet."""
    buffer = cython.declare(cython.ushort[16])
    site = search.site
    stored = stored_at(site, search.ref_idx, x, y)
    total = 0
    for row in range(shape_height(search.shape)):
        for column in range(shape_width(search.shape)):
            block = search.block + 4 * row + column
            if not stored.known >> block & 1:
                prediction = predicted_block(
                    site, search.ref_idx, block, SHAPE_4X4, x, y, scratch(site, buffer, 4)
                )
                stored.sads[block] = counted_sad(site, SHAPE_4X4, block_in(site.luma, block), prediction)
                stored.known |= 1 << block
            total += stored.sads[block]
    return total


def reused_sad(search: Search, x: int, y: int) -> int:
    return shared_sad(search, 4 * x, 4 * y)


def search_with_reuse(search: Search) -> None:
    mvfast(search, reused_sad)


def refine_from_prediction(search: Search) -> None:
    x, y = search.predicted.x, search.predicted.y
    distance = max(abs(x - search.best.x), abs(y - search.best.y))
    if 0 < distance <= 3 and contains(search.site.reach, x, y):
        consider(search, x, y, shared_sad(search, x, y))
    restart_with_satd(search)
    walk_quarters(search, NO_COST)
