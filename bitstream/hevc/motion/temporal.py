"""8.5.3.2.8: a vector from the collocated picture."""

from cython.cimports.bitskip.bitstream.hevc.motion.candidates import (
    LONG_TERM,
    InterSlice,
    MotionField,
    scaled,
)
from cython.cimports.bitskip.bitstream.hevc.neighbours import inside_tree
from cython.cimports.bitskip.bitstream.hevc.record import UNUSED, PredictionBlock, Record, Vector


def keep_motion(record: Record, field: MotionField) -> None:
    """That of the current tree unit. The field starts with no list used anywhere."""
    for i in range(record.block_count):
        block = record.blocks + i
        for y in range((block.y + 15) >> 4, (block.y + block.height + 15) >> 4):
            for x in range((block.x + 15) >> 4, (block.x + block.width + 15) >> 4):
                field.blocks[y * field.columns + x] = block.motion


def collocated_vector(inter: InterSlice, x: int, y: int, side: int, distance: int, mv: Vector) -> bool:
    """8.5.3.2.9."""
    field = inter.collocated
    motion = field.blocks + (y >> 4) * field.columns + (x >> 4)
    chosen = side if inter.no_backward else inter.collocated_from_l0
    if motion.slots[chosen] == UNUSED:
        chosen = 1 - chosen
    if motion.slots[chosen] == UNUSED:
        return False
    given = field.distances[motion.slots[chosen]]
    if (given == LONG_TERM) != (distance == LONG_TERM):
        return False
    mv[0] = scaled(motion.mv[chosen], given, distance)
    return True


def temporal_vector(
    record: Record, inter: InterSlice, block: PredictionBlock, side: int, ref_idx: int, mv: Vector
) -> bool:
    """From below and right of the block, if that is in this row of tree units; else from its centre."""
    if not inter.collocated:
        return False
    distance = inter.own.distances[inter.slots[side][ref_idx]]
    right, bottom = block.x + block.width, block.y + block.height
    is_near = bool(
        inside_tree(record, bottom) and bottom < record.tools.height and right < record.tools.width
    )
    if is_near and collocated_vector(inter, right, bottom, side, distance, mv):
        return True
    return collocated_vector(
        inter, block.x + block.width // 2, block.y + block.height // 2, side, distance, mv
    )
