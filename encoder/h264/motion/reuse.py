"""`mvfast-reuse`: MVFAST on SADs that all block sizes share, and a diamond of quarter samples.

Lee, Choi, Jeon and Suk, 2003, "Fast motion estimation and mode decision for variable block sizes motion
compensation in H.264".
"""

from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_4X4, shape_height, shape_width
from cython.cimports.bitskip.decoder.h264.samples import block_in
from cython.cimports.bitskip.encoder.h264.motion.costs import consider, contains
from cython.cimports.bitskip.encoder.h264.motion.fractions import (
    fraction_sad,
    restart_with_satd,
    walk_quarters,
)
from cython.cimports.bitskip.encoder.h264.motion.mvfast import mvfast
from cython.cimports.bitskip.encoder.h264.site import (
    NO_COST,
    SAD_STORE_SIZE,
    MotionMethod,
    Search,
    counted_sad,
)
from cython.cimports.bitskip.picture.plane import at
from cython.cimports.libc.stdlib import abs


def use_reuse(method: MotionMethod) -> None:
    method.whole_samples = search_with_reuse
    method.fractions = refine_from_prediction


def reused_sad(search: Search, x: int, y: int) -> int:
    """Adds up the SADs of the 4x4 blocks, and computes only those that this macroblock has not needed yet."""
    site = search.site
    slot = (search.ref_idx << 8 ^ (y & 31) << 5 ^ x & 31) & (SAD_STORE_SIZE - 1)
    key = search.ref_idx << 24 | (y & 0xFFF) << 12 | x & 0xFFF
    stored = site.memory.store + slot
    if stored.macroblock != site.address + 1 or stored.key != key:
        stored.macroblock, stored.key, stored.known = site.address + 1, key, 0

    reference = at(search.reference, x - 4 * (search.block & 3), y - (search.block & 12))
    total = 0
    for row in range(shape_height(search.shape)):
        for column in range(shape_width(search.shape)):
            block = search.block + 4 * row + column
            if not stored.known >> block & 1:
                stored.sads[block] = counted_sad(
                    site, SHAPE_4X4, block_in(site.luma, block), block_in(reference, block)
                )
                stored.known |= 1 << block
            total += stored.sads[block]
    return total


def search_with_reuse(search: Search) -> None:
    mvfast(search, reused_sad)


def refine_from_prediction(search: Search) -> None:
    x, y = search.predicted.x, search.predicted.y
    distance = max(abs(x - search.best.x), abs(y - search.best.y))
    if 0 < distance <= 3 and contains(search.site.reach, x, y):
        consider(search, x, y, fraction_sad(search, x, y))
    restart_with_satd(search)
    walk_quarters(search, NO_COST)
