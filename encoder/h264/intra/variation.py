"""`variation`: differences between a few samples pick one block size and a handful of modes.

Lee, Kim, Sin and Chung, 2008, "Fast Intra Prediction using Pixel Variation in H.264".
"""

import cython
from cython.cimports.bitskip.encoder.h264.intra.modes import around_ring
from cython.cimports.bitskip.encoder.h264.intra.variation import SCORES
from cython.cimports.bitskip.encoder.h264.site import (
    SIZE_4X4,
    SIZE_8X8,
    SIZE_16X16,
    IntraBlock,
    IntraMethod,
    Site,
)
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.intra_modes import (
    DC,
    DOWN_LEFT,
    DOWN_RIGHT,
    HORIZONTAL,
    HORIZONTAL_DOWN,
    PLANE,
    VERTICAL,
    VERTICAL_LEFT,
    VERTICAL_RIGHT,
)
from cython.cimports.bitskip.picture.plane import Plane, sample
from cython.cimports.libc.stdint import INT32_MAX
from cython.cimports.libc.stdlib import abs

# In the paper's letters: a to p in the block, A to H above it, I to L on its left.
PAPERS_SCORES = (
    (DOWN_RIGHT, "Abl"),
    (DOWN_RIGHT, "Ieo"),
    (VERTICAL, "Aam"),
    (VERTICAL, "Ddp"),
    (DOWN_LEFT, "Dci"),
    (DOWN_LEFT, "Fhn"),
    (HORIZONTAL, "Iad"),
    (HORIZONTAL, "Lmp"),
)


def score_of(mode: int, letters: str) -> dict[str, int]:
    along = "ABCDEFGHIJKL".index(letters[0])
    needs = LEFT if along >= 8 else TOP_RIGHT if along >= 4 else TOP
    x, y = -1 if along >= 8 else along, along - 8 if along >= 8 else -1
    first, second = ("abcdefghijklmnop".index(letters[1]), "abcdefghijklmnop".index(letters[2]))
    return {"mode": mode, "needs": needs, "x": x, "y": y, "first": first, "second": second}


for number in range(8):
    SCORES[number] = score_of(*PAPERS_SCORES[number])


def use_variation(method: IntraMethod) -> None:
    method.sizes = sizes
    method.modes_4x4 = modes_4x4
    method.modes_16x16 = modes_16x16


def border_variation(macroblock: Plane) -> int:
    """The differences across the borders of the centred 4x4, 8x8 and 12x12 squares."""
    total = 0
    for low in range(2, 8, 2):
        high = 15 - low
        for i in range(low, high + 1):
            total += abs(sample(macroblock, i, low) - sample(macroblock, i, low - 1))
            total += abs(sample(macroblock, i, high) - sample(macroblock, i, high + 1))
            total += abs(sample(macroblock, low, i) - sample(macroblock, low - 1, i))
            total += abs(sample(macroblock, high, i) - sample(macroblock, high + 1, i))
    return total


def sizes(site: Site) -> int:
    if border_variation(site.luma) < site.settings.thresholds.variation[site.quality.qp]:
        return SIZE_16X16
    return SIZE_4X4 | SIZE_8X8


def likeliest_direction(source: Plane, place: Plane, available: int) -> int:
    """From the two least scores. DC where no score is available."""
    least = second = cython.cast(cython.int, INT32_MAX)  # a score, with its number in the low bits
    for number in range(8):
        score = SCORES[number]
        if available & score.needs:
            neighbour = sample(place, score.x, score.y)
            value = abs(neighbour - sample(source, score.first & 3, score.first >> 2))
            value += abs(neighbour - sample(source, score.second & 3, score.second >> 2))
            second = min(second, max(least, value << 3 | number))
            least = min(least, value << 3 | number)
    if second == INT32_MAX:
        return DC if least == INT32_MAX else SCORES[least & 7].mode
    pair = 1 << SCORES[least & 7].mode | 1 << SCORES[second & 7].mode
    if pair == 1 << VERTICAL | 1 << DOWN_RIGHT:
        return VERTICAL_RIGHT
    if pair == 1 << HORIZONTAL | 1 << DOWN_RIGHT:
        return HORIZONTAL_DOWN
    if pair == 1 << VERTICAL | 1 << DOWN_LEFT:
        return VERTICAL_LEFT
    return SCORES[least & 7].mode


def modes_4x4(site: Site, block: IntraBlock) -> int:
    mode = likeliest_direction(block.source, block.place, block.available)
    return 1 << DC | (0 if mode == DC else 1 << mode | around_ring(mode, 1))


def likeliest_16x16(source: Plane, place: Plane, allowed: int) -> int:
    vertical = horizontal = plane = 0
    for end in range(0, 16, 15):
        for far in range(0, 16, 15):
            vertical += abs(sample(place, end, -1) - sample(source, end, far))
            horizontal += abs(sample(place, -1, end) - sample(source, far, end))
    for along in range(7, 16, 8):
        plane += abs(sample(place, along, -1) - sample(source, along - 1, 0))
        plane += abs(sample(place, -1, along) - sample(source, 0, along - 1))
    least = INT32_MAX & ~3 | DC
    if allowed >> VERTICAL & 1:
        least = min(least, vertical << 2 | VERTICAL)
    if allowed >> HORIZONTAL & 1:
        least = min(least, horizontal << 2 | HORIZONTAL)
    if allowed >> PLANE & 1:
        least = min(least, plane << 2 | PLANE)
    return least & 3


def modes_16x16(site: Site, allowed: int) -> int:
    return 1 << DC | 1 << likeliest_16x16(site.luma, site.place.luma, allowed)
