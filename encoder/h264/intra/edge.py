"""`edge`: a block's Walsh-Hadamard transform tells which directions are worth trying.

Seo and Kim, 2009, "Fast Intra Mode Selection Algorithm Based on Edge Activity in Transform Domain".
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_4X4
from cython.cimports.bitskip.encoder.h264.intra.edge import Activity
from cython.cimports.bitskip.encoder.h264.intra.modes import around_ring, prediction_of
from cython.cimports.bitskip.encoder.h264.site import IntraBlock, IntraMethod, Site, squared_error
from cython.cimports.bitskip.picture.h264.intra_modes import (
    BLOCK_MODES,
    CHROMA_DC,
    CHROMA_HORIZONTAL,
    CHROMA_VERTICAL,
    DC,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    HORIZONTAL_UP,
    PLANE,
    VERTICAL,
    VERTICAL_LEFT,
    VERTICAL_RIGHT,
)
from cython.cimports.bitskip.picture.plane import Plane, at, sample
from cython.cimports.libc.stdint import INT32_MAX
from cython.cimports.libc.stdlib import abs
from cython.cimports.libc.string import memset


def use_edge(method: IntraMethod, luma: bool, chroma: bool) -> None:
    if luma:
        method.modes_4x4 = luma_modes
    if chroma:
        method.chroma_modes = chroma_modes


def ac_sum(values: list[int], size: int) -> int:
    """The absolute Walsh-Hadamard coefficients of 4 or 8 values, without DC."""
    span = 1
    while span < size:
        for i in range(size):
            if not i & span:
                values[i], values[i + span] = values[i] + values[i + span], values[i] - values[i + span]
        span *= 2
    total = 0
    for i in range(1, size):
        total += abs(values[i])
    return total


def edge_activity(block: Plane, size: int) -> Activity:
    """The sums down the left column, along the top row and along the diagonal of the block's transform.

    Those coefficients are the 1-D transforms of the sums of the samples by y, by x and by x XOR y.
    """
    sums = cython.declare(cython.int[24])
    memset(sums, 0, cython.sizeof(sums))
    for y in range(size):
        for x in range(size):
            value = sample(block, x, y)
            sums[y] += value
            sums[8 + x] += value
            sums[16 + (x ^ y)] += value
    return Activity(
        horizontal=ac_sum(sums, size), vertical=ac_sum(sums + 8, size), diagonal=ac_sum(sums + 16, size)
    )


def closest_direction(site: Site, block: IntraBlock) -> int:
    """The paper's MSSD, or DC where no direction is available."""
    least = INT32_MAX & ~15 | DC
    for mode in range(BLOCK_MODES):
        if mode != DC and block.allowed >> mode & 1:
            least = min(
                least, squared_error(site, SHAPE_4X4, block.source, prediction_of(block, mode)) << 4 | mode
            )
    return least & 15


def further_modes(activity: Activity, closest: int, threshold: int) -> int:
    """The less the activity agrees with the closest direction, the further from it the search looks."""
    total = activity.horizontal + activity.vertical + activity.diagonal
    if total < threshold or closest == DC:
        return 0
    own = activity.diagonal if closest not in (VERTICAL, HORIZONTAL) else 0
    if closest in (VERTICAL, VERTICAL_RIGHT, VERTICAL_LEFT):
        own += activity.vertical
    elif closest in (HORIZONTAL, HORIZONTAL_DOWN, HORIZONTAL_UP):
        own += activity.horizontal
    others = total - own
    if 2 * others <= own:
        return 0
    if others <= 2 * own:
        return around_ring(closest, 1)
    return around_ring(closest, 2) | around_ring(closest, 3)


def luma_modes(site: Site, block: IntraBlock) -> int:
    closest = closest_direction(site, block)
    further = further_modes(
        edge_activity(block.source, 4), closest, site.settings.thresholds.edge_luma[site.quality.qp]
    )
    return 1 << closest | 1 << block.predicted_mode | 1 << DC | further


def chroma_rule(cb: Activity, cr: Activity, threshold: int) -> int:
    horizontal, vertical = cb.horizontal + cr.horizontal, cb.vertical + cr.vertical
    diagonal = cb.diagonal + cr.diagonal
    if (horizontal + vertical + diagonal + 1) >> 1 < threshold:
        return 1 << CHROMA_DC
    if horizontal >= max(vertical, diagonal):
        return 1 << CHROMA_DC | 1 << CHROMA_HORIZONTAL
    return 1 << CHROMA_DC | (1 << CHROMA_VERTICAL if vertical >= diagonal else 1 << PLANE)


def chroma_modes(site: Site, allowed: int) -> int:
    cb, cr = edge_activity(site.chroma, 8), edge_activity(at(site.chroma, 8, 0), 8)
    return chroma_rule(cb, cr, site.settings.thresholds.edge_chroma[site.quality.qp])
