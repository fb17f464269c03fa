"""6.4.12.2: the neighbours of a macroblock in MBAFF, made to look as they would in a progressive picture.

Table 6-4 comes down to geometry: a neighbour is whichever macroblock holds the adjacent line of the frame.
Where it is of the other kind, frame or field, a stand-in record takes its place, with its rows of blocks
rearranged and its motion in the units of the current macroblock.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.cabac.contexts import (
    LARGEST_MVD_SIZE,
    MvdsAround,
    MvdSizes,
    coded_flags,
    mvds_of,
)
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_16X16,
    I_PCM,
    INTER,
    Macroblock,
    Vector,
    is_intra,
    quadrant_of,
)
from cython.cimports.bitskip.bitstream.h264.motion import (
    Motion,
    has_top_right,
    motion_around,
    motion_at,
    mvp_from,
)
from cython.cimports.bitskip.bitstream.h264.neighbours import UNUSABLE_MODE, Neighbours, find_neighbours
from cython.cimports.bitskip.bitstream.h264.residual_blocks import chroma_index
from cython.cimports.bitskip.bitstream.h264.tables import ABSENT
from cython.cimports.bitskip.picture.h264.availability import LEFT, TOP, TOP_LEFT, TOP_RIGHT
from cython.cimports.bitskip.picture.h264.partial_availability import (
    LEFT_CORNERS,
    LOWER_LEFT_HALF,
    UPPER_LEFT_HALF,
)
from cython.cimports.libc.stdint import uint64_t

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.h264.interlace.pair_neighbours import BlockRow, Pair


def find_pairs(pair: Pair, top: Macroblock, x: int, y: int) -> None:
    """6.4.10. `y` counts pairs. The records of both macroblocks need their slice."""
    pair.top = top
    find_neighbours(cython.address(pair.pairs), top, x, y, 2 * pair.stride, False)
    if x + 1 == pair.stride:
        pair.pairs.top_right = cython.address(ABSENT)
        pair.pairs.available &= ~TOP_RIGHT


def line_of(pair: Pair, y: int) -> int:
    """Where a line of the current macroblock lies among the 32 of its pair."""
    return 2 * y + pair.is_bottom if pair.top.is_field else y + 16 * pair.is_bottom


def row_at(pair: Pair, top: Macroblock, line: int) -> BlockRow:
    """What holds a line of the pair with this top macroblock."""
    found = cython.declare(BlockRow)
    if top == cython.address(ABSENT):
        found.mb, found.row = top, 3
    elif top.is_field:
        found.mb, found.row = top + (line & 1) * pair.stride, line >> 3
    else:
        found.mb, found.row = top + (line >> 4) * pair.stride, line >> 2 & 3
    return found


def find_nearest(around: Neighbours, pair: Pair, is_bottom: int) -> None:
    """The true left and top neighbours, which is all that mb_skip_flag needs."""
    pair.is_bottom = is_bottom
    around.available = pair.pairs.available
    around.left = row_at(pair, pair.pairs.left, line_of(pair, 0)).mb
    if line_of(pair, -1) < 0:
        around.top = row_at(pair, pair.pairs.top, 32 + line_of(pair, -1)).mb
    else:
        around.top = pair.top
        around.available = TOP | (LEFT | TOP_LEFT if around.available & LEFT else 0)


def load_neighbours(around: Neighbours, pair: Pair, is_bottom: int) -> None:
    find_nearest(around, pair, is_bottom)
    line = line_of(pair, -1)
    top = row_at(pair, pair.pairs.top if line < 0 else pair.top, line & 31)
    top_left = row_at(pair, pair.pairs.top_left if line < 0 else pair.pairs.left, line & 31)
    top_right = row_at(pair, pair.pairs.top_right if line < 0 else cython.address(ABSENT), line & 31)
    pair.above = top.mb
    pair.is_mixed = around.available & LEFT and around.left.is_field != pair.top.is_field
    above = (
        usable(pair, top.mb, TOP)
        | usable(pair, top_left.mb, TOP_LEFT)
        | usable(pair, top_right.mb, TOP_RIGHT)
    )
    if pair.is_mixed:
        around.left = mixed_left(pair)
        around.intra_available = around.available & above | LEFT  # the stand-in's modes say more
        pair.samples_available = around.available & above | usable_left(pair)
    else:
        around.intra_available = around.available & (above | usable(pair, around.left, LEFT))
        pair.samples_available = around.intra_available
    around.top = as_above(pair, 1, top, 0, 4)
    around.top_right = as_above(pair, 2, top_right, 0, 1)
    around.top_left = as_above(pair, 3, top_left, 3, 4)


def usable(pair: Pair, other: Macroblock, side: int) -> int:
    return side if not pair.constrained or is_intra(other) else 0


def usable_left(pair: Pair) -> int:
    upper = usable(pair, pair.pairs.left, UPPER_LEFT_HALF)
    lower = usable(pair, pair.pairs.left + pair.stride, LOWER_LEFT_HALF)
    if upper and lower:
        return LEFT
    if pair.top.is_field:
        return upper | lower
    return LEFT_CORNERS if lower else 0


def rescaled(motion: Motion, to_field: bool) -> Motion:
    """8.4.1.3.2: a field has half the lines, and twice the references."""
    if motion.ref_idx >= 0:
        motion.ref_idx = 2 * motion.ref_idx if to_field else motion.ref_idx >> 1
        motion.vector.y = motion.vector.y // 2 if to_field else 2 * motion.vector.y
    return motion


def put_motion(stand_in: Macroblock, block: int, source: Macroblock, source_block: int) -> None:
    for list in range(2):
        motion = rescaled(motion_at(source, list, source_block), not source.is_field)
        stand_in.vectors[list][block] = motion.vector
        stand_in.ref_idx[list][quadrant_of(block)] = motion.ref_idx


def as_above(pair: Pair, slot: int, found: BlockRow, first: int, end: int) -> Macroblock:
    """A record whose last row has the found row's motion, in a range of its columns."""
    if is_intra(found.mb) or found.mb.is_field == pair.top.is_field:
        return found.mb
    stand_in = pair.stand_ins + slot
    if end - first == 4:  # of the corners only motion is read
        stand_in[0] = found.mb[0]
    for x in range(first, end):
        put_motion(stand_in, 12 + x, found.mb, 4 * found.row + x)
    return stand_in


def mixed_left(pair: Pair) -> Macroblock:
    stand_in = cython.address(pair.stand_ins[0])
    for row in range(4):
        pair.beside[row] = row_at(pair, pair.pairs.left, line_of(pair, 4 * row))
    first = pair.beside[0].mb
    stand_in[0] = first[0]
    stand_in.coded_blocks = coded_flags(first, first, True)
    if first.kind == I_PCM:  # which would speak for all rows
        stand_in.kind = I_16X16
    stand_in.coded_block_pattern &= ~15
    stand_in.direct_quadrants = 0
    for row in range(4):
        copy_row(stand_in, pair, row)
    return stand_in


def copy_count(stand_in: Macroblock, index: int, source: Macroblock, source_index: int) -> None:
    stand_in.total_coeff[index] = source.total_coeff[source_index]
    stand_in.coded_blocks &= ~(cython.cast(uint64_t, 1) << index)
    stand_in.coded_blocks |= (coded_flags(source, source, True) >> source_index & 1) << index


def copy_row(stand_in: Macroblock, pair: Pair, row: int) -> None:
    """Its last block. Motion is copied for the rows that start a quadrant; see `mvp_beside_mixed`."""
    found = pair.beside[row]
    block, source, source_block = 4 * row + 3, found.mb, 4 * found.row + 3
    is_usable = bool(is_intra(source) or not pair.constrained)
    stand_in.intra_modes[block] = source.intra_modes[source_block] if is_usable else UNUSABLE_MODE
    copy_count(stand_in, block, source, source_block)
    shift = pair.chroma_shift_y
    if not row & shift:
        for plane in range(2):
            index = chroma_index(plane, 1, row >> shift)
            source_index = chroma_index(plane, 1, found.row >> shift)
            copy_count(stand_in, index, source, source_index)
    if row & 1 == 0:
        quadrant, source_quadrant = quadrant_of(block), quadrant_of(source_block)
        stand_in.coded_block_pattern |= (source.coded_block_pattern >> source_quadrant & 1) << quadrant
        stand_in.direct_quadrants |= (source.direct_quadrants >> source_quadrant & 1) << quadrant
        put_motion(stand_in, block, source, source_block)


def mvp_beside_mixed(
    mb: Macroblock, around: Neighbours, pair: Pair, list: int, block: int, width: int, height: int
) -> Vector:
    """Below the first row, more kinds of motion meet the left edge than one stand-in can hold."""
    near = motion_around(mb, around, list, block, width)
    if block & 3 == 0:
        found = pair.beside[block >> 2]
        near.left = rescaled(motion_at(found.mb, list, 4 * found.row + 3), mb.is_field)
        if not has_top_right(block, width):
            found = row_at(pair, pair.pairs.left, line_of(pair, block - 1))
            near.corner = rescaled(motion_at(found.mb, list, 4 * found.row + 3), mb.is_field)
    return mvp_from(near, block, width, height, mb.ref_idx[list][quadrant_of(block)])


def rescaled_sizes(sizes: int, to_field: bool) -> int:
    """9.3.3.1.1.7."""
    y = sizes >> 8
    return sizes & 255 | (y >> 1 if to_field else min(2 * y, LARGEST_MVD_SIZE)) << 8


def load_mvds(mvds: MvdsAround, pair: Pair, ring: MvdSizes, mask: int, place: int) -> None:
    """The ring goes by a record's place in its frame, and holds two rows of pairs."""
    mb = cython.declare(cython.pointer[cython.const[Macroblock]], pair.top + pair.is_bottom * pair.stride)
    mvds.own = ring + (place & mask)
    mvds.top = mvds_of(pair.above, ring + ((place + (pair.above - mb)) & mask))
    if pair.above.kind == INTER and pair.above.is_field != mb.is_field:
        for list in range(2):
            for block in range(12, 16):
                pair.top_mvds.sizes[list][block] = rescaled_sizes(mvds.top.sizes[list][block], mb.is_field)
        mvds.top = cython.address(pair.top_mvds)
    if not pair.is_mixed:
        mvds.left = mvds_of(row_at(pair, pair.pairs.left, line_of(pair, 0)).mb, ring + ((place - 1) & mask))
        return
    mvds.left = cython.address(pair.left_mvds)
    for row in range(4):
        found = pair.beside[row]
        kept = mvds_of(found.mb, ring + ((place + (found.mb - mb)) & mask))
        for list in range(2):
            sizes = kept.sizes[list][4 * found.row + 3]
            pair.left_mvds.sizes[list][4 * row + 3] = rescaled_sizes(sizes, mb.is_field)
