# distutils: extra_compile_args = -finline-limit=1500
"""8.5.3.2.2 to 8.5.3.2.5: merge mode. The list of candidates is made only as far as merge_idx."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.hevc.motion.candidates import (
    A0,
    A1,
    B0,
    B1,
    B2,
    InterSlice,
    neighbour,
    neighbour_x,
    neighbour_y,
    no_motion,
    same_motion,
    same_vector,
    use_list,
)
from cython.cimports.bitskip.bitstream.hevc.motion.temporal import temporal_vector
from cython.cimports.bitskip.bitstream.hevc.record import (
    UNUSED,
    Motion,
    PredictionBlock,
    Record,
    Square,
    Vector,
)

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.hevc.motion.merge import MergeList

# Table 8-7: the candidates that give list 0 and list 1 of a combined one.
COMBINATIONS = [
    [0, 1],
    [1, 0],
    [0, 2],
    [2, 0],
    [1, 2],
    [2, 1],
    [0, 3],
    [3, 0],
    [1, 3],
    [3, 1],
    [2, 3],
    [3, 2],
]


def merge_neighbour(record: Record, block: PredictionBlock, which: int) -> Motion:
    """Blocks in one merge estimation region do not see each other."""
    apart = (block.x ^ neighbour_x(block, which)) | (block.y ^ neighbour_y(block, which))
    return neighbour(record, block, which) if apart >> record.tools.merge_log2 else cython.NULL


def add_unless_repeated(merges: MergeList, motion: Motion, first: Motion, second: Motion) -> None:
    """Any of the three may be NULL."""
    if not motion or (first and same_motion(motion, first)) or (second and same_motion(motion, second)):
        return
    merges.candidates[merges.count] = motion[0]
    merges.count += 1


def add_spatial(merges: MergeList, record: Record, unit: Square, block: PredictionBlock, index: int) -> None:
    """The second of two blocks does not merge with the first: the unit could have stayed whole."""
    size = 1 << unit.log2
    left = cython.NULL if block.x > unit.x and block.height == size else merge_neighbour(record, block, A1)
    add_unless_repeated(merges, left, cython.NULL, cython.NULL)
    if merges.count > index:
        return
    above = cython.NULL if block.y > unit.y and block.width == size else merge_neighbour(record, block, B1)
    add_unless_repeated(merges, above, left, cython.NULL)
    if merges.count > index:
        return
    add_unless_repeated(merges, merge_neighbour(record, block, B0), above, cython.NULL)
    add_unless_repeated(merges, merge_neighbour(record, block, A0), left, cython.NULL)
    if merges.count < 4:
        add_unless_repeated(merges, merge_neighbour(record, block, B2), left, above)


def add_temporal(merges: MergeList, record: Record, inter: InterSlice, block: PredictionBlock) -> None:
    motion, mv = no_motion(), cython.declare(Vector)
    for side in range(min(inter.list_count, 2)):
        if temporal_vector(record, inter, block, side, 0, cython.address(mv)):
            use_list(cython.address(motion), inter, side, 0, mv)
    if motion.slots[0] != UNUSED or motion.slots[1] != UNUSED:
        add_unless_repeated(merges, cython.address(motion), cython.NULL, cython.NULL)


def add_combined(merges: MergeList, index: int) -> None:
    for pair in range(merges.count * (merges.count - 1)):
        first, second = merges.candidates + COMBINATIONS[pair][0], merges.candidates + COMBINATIONS[pair][1]
        if first.slots[0] == UNUSED or second.slots[1] == UNUSED:
            continue
        if first.slots[0] != second.slots[1] or not same_vector(first.mv[0], second.mv[1]):
            both = merges.candidates + merges.count
            both[0] = first[0]
            both.mv[1], both.ref_idx[1], both.slots[1] = second.mv[1], second.ref_idx[1], second.slots[1]
            merges.count += 1
            if merges.count > index:
                return


def zero_candidate(inter: InterSlice, rank: int) -> Motion:
    motion, count = no_motion(), min(inter.ref_counts[0], inter.ref_counts[inter.list_count - 1])
    for side in range(min(inter.list_count, 2)):
        use_list(cython.address(motion), inter, side, rank if rank < count else 0, motion.mv[side])
    return motion


def merge_motion(record: Record, inter: InterSlice, unit: Square, block: PredictionBlock, index: int) -> None:
    """Sets the block's motion to the candidate with this merge_idx."""
    storage, area = cython.declare(MergeList), block[0]
    merges = cython.address(storage)
    merges.count = 0
    if record.tools.merge_log2 > 2 and unit.log2 == 3:  # singleMCLFlag
        area.x, area.y, area.width, area.height = unit.x, unit.y, 8, 8
    add_spatial(merges, record, unit, cython.address(area), index)
    if merges.count <= index:
        add_temporal(merges, record, inter, cython.address(area))
    if merges.count <= index and inter.list_count == 2:
        add_combined(merges, index)
    motion = cython.address(block.motion)
    motion[0] = (
        merges.candidates[index] if index < merges.count else zero_candidate(inter, index - merges.count)
    )
    if block.width + block.height == 12 and motion.slots[0] != UNUSED:  # 8x4 and 4x8 have one vector
        motion.mv[1].x = motion.mv[1].y = 0
        motion.ref_idx[1] = motion.slots[1] = UNUSED
