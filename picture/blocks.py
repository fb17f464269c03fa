"""What a decoder knows about each block of a picture, as NumPy arrays."""

from __future__ import annotations

from dataclasses import dataclass, fields
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Levels = tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]
    Planes = tuple[NDArray[np.int16], NDArray[np.int16], NDArray[np.int16]]


class BlockType(IntEnum):
    INTRA = 0
    PCM = 1
    INTER = 2
    SKIP = 3
    DIRECT = 4
    CONCEALED = 5


@dataclass(frozen=True, eq=False)
class BlockData:
    """Arrays that cover the coded picture, before cropping. Those that were not asked for are None.

    Maps have one cell for each 4x4 luma block: their shape starts with (height / 4, width / 4).
    """

    crop: tuple[int, int]  # where the frame's first sample lies in the coded picture, as (x, y)
    unit_size: int  # of a macroblock or coding tree unit, in luma samples
    type: NDArray[np.uint8] | None = None  # BlockType
    partition: NDArray[np.uint8] | None = None  # (..., 2): width and height of the prediction block
    transform_size: NDArray[np.uint8] | None = None
    intra_mode: NDArray[np.int8] | None = None  # the standard's number for that block size; -1 if none
    chroma_mode: NDArray[np.int8] | None = None
    abs_skipped: NDArray[np.bool_] | None = None
    qp: NDArray[np.int8] | None = None  # QP of luma, without the offset for bit depth
    bits: NDArray[np.float32] | None = None  # a macroblock's or coding unit's bits, spread over its cells
    vectors: NDArray[np.int16] | None = None  # (..., 2, 2): list, then (x, y) in quarter samples
    references: NDArray[np.int32] | None = None  # (..., 2): Coding.index of each list's picture, or -1
    coefficients: Levels | None = None  # each at its place in its transform block
    prediction: Planes | None = None
    residual: Planes | None = None
    unfiltered: Planes | None = None  # the picture before the loop filters
    field: NDArray[np.uint8] | None = None  # 0 for a block of the frame, 1 of its top field, 2 of its bottom
    reference_fields: NDArray[np.uint8] | None = None  # (..., 2): the same of each list's picture
    abs_modes: NDArray[np.int8] | None = None  # (..., 9): the block's list in ABS format 2, filled up with -1
    abs_rank: NDArray[np.int8] | None = None  # the place of its mode in that list; -1 if it has none


BLOCK_FIELDS = tuple(field.name for field in fields(BlockData) if field.default is None)
