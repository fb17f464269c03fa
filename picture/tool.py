"""A user's own coding tool: what it sees, and the checks on what it returns."""

from __future__ import annotations

import operator
import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bitskip.picture.errors import OptionError
from bitskip.picture.frame import Coding, Frame, sample_type

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from numpy.typing import ArrayLike, NDArray

METHODS = ("intra_modes", "predict", "filter")
NAME = re.compile(r"[ -~]{1,64}")
MODES = frozenset(range(9))
LARGEST_SAMPLE = 1 << 16


class ToolBlock(NamedTuple):
    """An Intra 4x4 or 8x8 luma block of an I picture, as a decoder knows it. Its arrays are read only."""

    size: int  # 4 or 8
    x: int  # of the top left sample
    y: int
    qp: int
    depth: int
    above: NDArray[np.int32] | None  # 2 * size reconstructed samples, not yet deblocked; None if unavailable
    left: NDArray[np.int32] | None  # size samples, from the top down
    corner: int | None
    most_probable_mode: int
    predictions: Mapping[int, NDArray[np.int32]]  # (size, size) for each mode that has its neighbours


class Tool:
    """Changes what encoder and decoder both do. Override any of the methods, and give it a `name`.

    An answer must follow from the arguments alone: the encoder also asks about blocks that it then discards.
    """

    name: str  # written into the stream

    def intra_modes(self, block: ToolBlock) -> Iterable[int] | None:
        """The modes that can be sent, the likeliest first. None sends the mode as without the tool."""
        return None

    def predict(self, block: ToolBlock, mode: int) -> ArrayLike | None:
        """Samples in place of that mode's prediction, or None."""
        return None

    def filter(self, frame: Frame) -> Frame | Sequence[ArrayLike] | None:
        """A deblocked picture, improved: a Frame or (y, u, v). Of `frame.coding`, kind and qp are filled."""
        return None


def methods_of(tool: Tool) -> tuple[str, ...]:
    """Those that it overrides."""
    return tuple(
        name for name in METHODS if getattr(getattr(tool, name), "__func__", None) is not getattr(Tool, name)
    )


def check_tool(tool: object) -> None:
    if isinstance(tool, type) and issubclass(tool, Tool):
        raise OptionError(f"tool must be an object, as in tool={tool.__name__}(), not the class")
    if not isinstance(tool, Tool):
        raise OptionError(f"tool must be a bitskip.Tool, not {tool!r}")
    if not (isinstance(name := getattr(tool, "name", None), str) and NAME.fullmatch(name)):
        raise OptionError(f"a tool needs a name of 1 to 64 printable ASCII characters, not {name!r}")
    for method in METHODS:
        if not callable(getattr(tool, method)):
            raise OptionError(f"the tool's {method} must be a method, not {getattr(tool, method)!r}")


def checked_modes(answer: Any, block: ToolBlock) -> list[int]:
    try:
        given = list(answer)
        modes = list(map(operator.index, given))
        if MODES.issuperset(modes) and bool not in map(type, given):
            return modes
    except TypeError:
        if np.iterable(answer) and iter(answer) is answer:  # a generator's own fault
            raise
    where = f"the tool's intra_modes, block at ({block.x}, {block.y})"
    raise OptionError(f"{where}: expected a list of modes from 0 to 8, or None, not {answer!r}")


def checked_prediction(answer: Any, block: ToolBlock, mode: int) -> NDArray[np.int32]:
    """Not yet clipped to the depth."""
    try:
        return _whole_samples(answer, (block.size, block.size))
    except OptionError as error:
        raise OptionError(
            f"the tool's predict, block at ({block.x}, {block.y}), mode {mode}: {error}"
        ) from None


def filtered(
    tool: Tool, planes: Sequence[NDArray[Any]], depth: int, kind: str, qp: int
) -> list[NDArray[Any]]:
    """Y, Cb and Cr after the tool's filter, which gets copies of them."""
    y, u, v = (plane.copy() for plane in planes)
    answer = tool.filter(Frame(y, u, v, depth, coding=Coding(0, kind, False, 0, qp, 0, 0, 0)))
    if answer is None:
        return list(planes)
    given = answer.planes if isinstance(answer, Frame) else answer
    if not isinstance(given, tuple | list) or len(given) != len(planes):
        raise OptionError(f"the tool's filter must return a Frame or (y, u, v), not {type(answer).__name__}")
    results = []
    for name, plane, samples in zip("yuv", planes, given, strict=True):
        try:
            whole = _whole_samples(samples, plane.shape)
        except OptionError as error:
            raise OptionError(f"the tool's filter, plane {name}: {error}") from None
        results.append(whole.clip(0, (1 << depth) - 1).astype(sample_type(depth)))
    return results


def _whole_samples(answer: Any, shape: tuple[int, ...]) -> NDArray[np.int32]:
    try:
        samples = np.asarray(answer)
    except (TypeError, ValueError):
        raise OptionError(f"expected an array of shape {shape}, not {type(answer).__name__}") from None
    if samples.shape != shape or samples.dtype.kind not in "iuf":
        raise OptionError(f"expected numbers of shape {shape}, not {samples.dtype} of shape {samples.shape}")
    if samples.dtype.kind == "f":
        if not np.isfinite(samples).all():
            raise OptionError("a sample is infinite or not a number")
        samples = np.rint(samples, dtype=np.float64)
    if not np.can_cast(samples.dtype, np.int32):
        samples = np.minimum(np.maximum(samples, 0), LARGEST_SAMPLE)
    return np.ascontiguousarray(samples, np.int32)
