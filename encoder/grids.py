"""A user's arrays, with a cell for each block of a frame. `name` is the field of `Choices`, for errors."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from bitskip.picture.frame import Frame


def numbers(name: str, value: ArrayLike, is_whole: bool) -> NDArray[Any]:
    array = _array(name, value)
    if array.dtype.kind not in ("iu" if is_whole else "iuf"):
        raise OptionError(f"Choices.{name} must hold {'whole ' * is_whole}numbers, not {array.dtype}")
    return array


def bit_sets(name: str, value: ArrayLike | None, frame: Frame, size: int, count: int) -> NDArray[Any]:
    """From booleans along the last axis. None stands for all."""
    wanted = _array(name, [True] * count if value is None else value)
    if wanted.dtype != bool or wanted.shape[-1:] != (count,):
        raise OptionError(
            f"Choices.{name} must be booleans with a last axis of {count}, "
            f"not {wanted.dtype} of shape {wanted.shape}"
        )
    return covering(name, np.asarray(wanted @ (1 << np.arange(count, dtype=np.int64))), frame, size)


def coded_shape(frame: Frame, size: int) -> tuple[int, int]:
    """The rows and columns of blocks in whole macroblocks."""
    return -(-frame.height // 16) * 16 // size, -(-frame.width // 16) * 16 // size


def fits(grid: NDArray[Any], frame: Frame, size: int) -> bool:
    """One value does. A grid may stop at the frame's last whole block."""
    limits = zip(frame.y.shape, grid.shape, coded_shape(frame, size), strict=True)
    return grid.ndim == 0 or (
        grid.ndim == 2 and all(max(side // size, 1) <= n <= most for side, n, most in limits)
    )


def covering(name: str, grid: NDArray[Any], frame: Frame, size: int) -> NDArray[Any]:
    """A cell for each block of the coded picture."""
    rows, columns = coded_shape(frame, size)
    if not fits(grid, frame, size):
        raise OptionError(
            f"Choices.{name} must cover {rows} rows and {columns} columns of {size}x{size} blocks, "
            f"but its grid has shape {grid.shape}"
        )
    if grid.ndim == 0:
        return np.full((rows, columns), grid)
    return np.pad(grid, [(0, rows - grid.shape[0]), (0, columns - grid.shape[1])], mode="edge")


def by_macroblock(grid: NDArray[Any], size: int) -> NDArray[Any]:
    """A row for each macroblock, with its cells in raster order. Further axes stay."""
    across, rest = 16 // size, grid.shape[2:]
    rows, columns = grid.shape[0] // across, grid.shape[1] // across
    cells = grid.reshape(rows, across, columns, across, *rest).swapaxes(1, 2)
    return cells.reshape(rows * columns, across * across, *rest)


def _array(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        return np.array(value)  # a copy, which the user's other threads cannot change once it is checked
    except (TypeError, ValueError) as error:
        raise OptionError(f"Choices.{name} is not an array: {error}") from None
