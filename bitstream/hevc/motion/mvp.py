# distutils: extra_compile_args = -finline-limit=1500
"""8.5.3.2.6 and 8.5.3.2.7: the two vector predictors of a block that is not merged (AMVP)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.hevc.motion.candidates import (
    A0,
    A1,
    B0,
    B1,
    B2,
    LONG_TERM,
    InterSlice,
    neighbour,
    same_vector,
    scaled,
)
from cython.cimports.bitskip.bitstream.hevc.motion.temporal import temporal_vector
from cython.cimports.bitskip.bitstream.hevc.record import UNUSED, Motion, PredictionBlock, Record, Vector

if TYPE_CHECKING:
    from cython.cimports.bitskip.bitstream.hevc.motion.mvp import Neighbours


def find_vector(around: Neighbours, count: int, side: int, slot: int, mv: Vector) -> bool:
    """The first that points into the picture in `slot`. In each neighbour, list `side` goes first."""
    for i in range(2 * count):
        motion, tried = around[i >> 1], side ^ (i & 1)
        if motion and motion.slots[tried] == slot:
            mv[0] = motion.mv[tried]
            return True
    return False


def find_scaled_vector(
    around: Neighbours, count: int, side: int, slot: int, distances: cython.p_int, mv: Vector
) -> bool:
    """The first that points into any picture of the same term, long or short."""
    for i in range(2 * count):
        motion, tried = around[i >> 1], side ^ (i & 1)
        if motion and motion.slots[tried] != UNUSED:
            given = distances[motion.slots[tried]]
            if (given == LONG_TERM) == (distances[slot] == LONG_TERM):
                mv[0] = scaled(motion.mv[tried], given, distances[slot])
                return True
    return False


def predict_vector(
    record: Record, inter: InterSlice, block: PredictionBlock, side: int, ref_idx: int, choice: int
) -> Vector:
    """mvp, where `choice` is mvp_lX_flag. At most one of the spatial candidates is scaled."""
    around, mvps = cython.declare(cython.pointer[Motion][5]), cython.declare(Vector[3])
    slot, distances, count = inter.slots[side][ref_idx], inter.own.distances, 0
    around[A0], around[A1] = neighbour(record, block, A0), neighbour(record, block, A1)
    if find_vector(around, 2, side, slot, mvps) or find_scaled_vector(around, 2, side, slot, distances, mvps):
        count = 1
    if count > choice:
        return mvps[0]
    around[B0], around[B1] = neighbour(record, block, B0), neighbour(record, block, B1)
    around[B2] = neighbour(record, block, B2)
    count += find_vector(around + B0, 3, side, slot, mvps + count)
    if not (around[A0] or around[A1]):  # isScaledFlag is 0
        count += find_scaled_vector(around + B0, 3, side, slot, distances, mvps + count)
    if count == 2 and same_vector(mvps[0], mvps[1]):
        count = 1
    if count <= choice:
        count += temporal_vector(record, inter, block, side, ref_idx, mvps + count)
    if count <= choice:
        mvps[choice].x = mvps[choice].y = 0
    return mvps[choice]
