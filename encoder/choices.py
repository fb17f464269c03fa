"""What a user's own decision sees and returns."""

from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Choices:
    """What `frame_decision` returns. Whatever is None stays with the encoder.

    The first two axes of an array are the rows and columns of blocks; leave them out to give every block
    the same value. The last axis of a boolean array says which of the alternatives to try.
    """

    qp: ArrayLike | None = None  # whole numbers, one for each macroblock
    qp_offset: ArrayLike | None = None  # for each macroblock: added to the QP that it would get
    lambda_scale: ArrayLike | None = None  # for each macroblock: a factor on its lambda
    kind: str | None = None  # of the picture: "I", "P" or "B"
    vectors: ArrayLike | None = None  # (x, y) in quarter samples into the frame before; NaN for none
    vector_use: str = "candidates"  # beside the motion search; or in its place, "refined" or "forced"
    intra_sizes: ArrayLike | None = None  # for each macroblock: 4x4, 8x8, 16x16
    inter_shapes: ArrayLike | None = None  # for each macroblock: 16x16, 16x8, 8x16, 8x8, 8x4, 4x8, 4x4
    modes_4x4: ArrayLike | None = None  # for each 4x4 block: the nine modes
    modes_8x8: ArrayLike | None = None  # for each 8x8 block: the nine modes
    modes_16x16: ArrayLike | None = None  # for each macroblock: vertical, horizontal, DC, plane
    chroma_modes: ArrayLike | None = None  # for each macroblock: DC, horizontal, vertical, plane
    luma_modes: ArrayLike | None = None  # HEVC's, for each 4x4 block: the 35 modes


@dataclass(frozen=True, kw_only=True)
class PictureInfo:
    """What the encoder intends for a frame. A `frame_decision` that has a second argument gets it there."""

    index: int  # of the frame
    kind: str  # "I", "P" or "B"
    qp: float  # before the offsets of its macroblocks. With a bit rate, only the latest of rate control


@dataclass(frozen=True, eq=False, kw_only=True)
class Block:
    """What `block_decision` gets for an Intra 4x4 block. It returns the modes to try."""

    frame: int
    x: int  # of the top left sample
    y: int
    qp: int
    source: NDArray[np.int32] = field(repr=False)  # (4, 4)
    above: NDArray[np.int32] | None  # 8 reconstructed samples, not yet deblocked; None where unavailable
    left: NDArray[np.int32] | None  # 4 samples, from the top down
    corner: int | None
    most_probable_mode: int
    predictions: dict[int, NDArray[np.int32]] = field(repr=False)  # (4, 4) for each mode that may be tried


class PackedChoices(NamedTuple):
    """`Choices` once they are checked, as the encoders read them. A map has an entry for each macroblock."""

    masks: NDArray[Any] | None = None  # H.264: a row for each `Allowed`. HEVC: a grid of sets of modes
    qp: NDArray[np.float32] | None = None
    qp_offsets: NDArray[np.float32] | None = None
    lambda_offsets: NDArray[np.float32] | None = None  # in steps of QP
    kind: str | None = None
    vectors: NDArray[np.float32] | None = None  # (macroblocks, 16, 2)
    vector_use: str = Choices.vector_use


def mode_mask(modes: Any, block: Block) -> int:
    """The bits of the modes that `block_decision` returned."""
    where = f"block_decision, frame {block.frame}, block at ({block.x}, {block.y})"
    try:
        listed = list(modes) if np.iterable(modes) else [modes]
        numbers = {operator.index(mode) for mode in listed}
    except TypeError:
        raise OptionError(f"{where}: expected a mode number or several, not {modes!r}") from None
    if any(isinstance(mode, bool) for mode in listed) or not numbers <= set(range(9)):
        raise OptionError(f"{where}: modes are numbers from 0 to 8, not {modes!r}")
    return sum(1 << mode for mode in numbers)
