"""What a user's own decision sees and returns, and the checks between it and the compiled encoder."""

from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from bitskip.picture.frame import Frame


@dataclass(frozen=True, eq=False, kw_only=True)
class Choices:
    """What `frame_decision` returns. Whatever is None stays with the encoder.

    The first two axes of an array are the rows and columns of blocks; leave them out to give every block
    the same value. The last axis of a boolean array says which of the alternatives to try.
    """

    qp: ArrayLike | None = None  # whole numbers, one for each macroblock
    intra_sizes: ArrayLike | None = None  # for each macroblock: 4x4, 8x8, 16x16
    inter_shapes: ArrayLike | None = None  # for each macroblock: 16x16, 16x8, 8x16, 8x8, 8x4, 4x8, 4x4
    modes_4x4: ArrayLike | None = None  # for each 4x4 block: the nine modes
    modes_8x8: ArrayLike | None = None  # for each 8x8 block: the nine modes
    modes_16x16: ArrayLike | None = None  # for each macroblock: vertical, horizontal, DC, plane
    chroma_modes: ArrayLike | None = None  # for each macroblock: DC, horizontal, vertical, plane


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


# Name, block size and number of alternatives, in the order of the fields of `Allowed`.
MASKS = (
    ("intra_sizes", 16, 3),
    ("inter_shapes", 16, 7),
    ("modes_16x16", 16, 4),
    ("chroma_modes", 16, 4),
    ("modes_8x8", 8, 9),
    ("modes_4x4", 4, 9),
)


class PackedChoices(NamedTuple):
    masks: NDArray[np.int32]  # one `Allowed` struct for each macroblock, as a row of integers
    qp: NDArray[np.float32] | None  # one for each macroblock


def pack_choices(choices: object, frame: Frame, rate_option: str | None) -> PackedChoices | None:
    """`rate_option` names the option that sets the QP, if one does."""
    if choices is None:
        return None
    if not isinstance(choices, Choices):
        raise OptionError(f"frame_decision must return Choices or None, not {type(choices).__name__}")
    if choices.qp is not None and rate_option:
        raise OptionError(f"Choices.qp and {rate_option} cannot both set the QP")
    qp = None if choices.qp is None else _qp_map(choices.qp, frame)
    parts = []
    for name, size, count in MASKS:
        value = getattr(choices, name)
        parts.append(
            _by_macroblock(_mask(name, [True] * count if value is None else value, frame, size, count), size)
        )
    return PackedChoices(np.ascontiguousarray(np.concatenate(parts, axis=1), np.int32), qp)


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


def _qp_map(value: ArrayLike, frame: Frame) -> NDArray[Any]:
    qp = _array("qp", value)
    if qp.dtype.kind not in "iu":
        raise OptionError(f"Choices.qp must hold whole numbers, not {qp.dtype}")
    qp = _covering("qp", qp, frame, 16)
    offset = 6 * (frame.depth - 8)
    low, high = int(qp.min()), int(qp.max())
    if low < -offset or high > 51:
        raise OptionError(f"Choices.qp must be from {-offset} to 51, not {low if low < -offset else high}")
    return qp.astype(np.float32).ravel()


def _mask(name: str, value: ArrayLike, frame: Frame, size: int, count: int) -> NDArray[Any]:
    wanted = _array(name, value)
    if wanted.dtype != bool or wanted.shape[-1:] != (count,):
        raise OptionError(
            f"Choices.{name} must be booleans with a last axis of {count}, "
            f"not {wanted.dtype} of shape {wanted.shape}"
        )
    return _covering(name, np.asarray(wanted @ (1 << np.arange(count))), frame, size)


def _array(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        return np.array(value)  # a copy, which the user's other threads cannot change once it is checked
    except (TypeError, ValueError) as error:
        raise OptionError(f"Choices.{name} is not an array: {error}") from None


def _covering(name: str, grid: NDArray[Any], frame: Frame, size: int) -> NDArray[Any]:
    """A cell for each block of the coded picture. The grid given may stop at the last whole block."""
    sides = (frame.height, frame.width)
    coded = tuple(-(-side // 16) * 16 // size for side in sides)
    if grid.ndim == 0:
        return np.full(coded, grid)
    least = tuple(max(side // size, 1) for side in sides)
    if grid.ndim != 2 or not all(least[axis] <= grid.shape[axis] <= coded[axis] for axis in (0, 1)):
        raise OptionError(
            f"Choices.{name} must cover {coded[0]} rows and {coded[1]} columns of {size}x{size} blocks, "
            f"but its grid has shape {grid.shape}"
        )
    return np.pad(grid, [(0, coded[axis] - grid.shape[axis]) for axis in (0, 1)], mode="edge")


def _by_macroblock(grid: NDArray[Any], size: int) -> NDArray[Any]:
    across = 16 // size
    rows, columns = grid.shape[0] // across, grid.shape[1] // across
    return grid.reshape(rows, across, columns, across).swapaxes(1, 2).reshape(rows * columns, across * across)
