"""Calls a user's `frame_decision`, and checks its `Choices` on their way to the compiled encoders."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.encoder import grids
from bitskip.encoder.choices import Choices, PackedChoices
from bitskip.encoder.options import check_choice
from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bitskip.encoder.choices import PictureInfo
    from bitskip.encoder.options import Options
    from bitskip.picture.frame import Frame

# Name, block size and number of alternatives. H.264's are in the order of the fields of `Allowed`.
MASKS = {
    "h264": (
        ("intra_sizes", 16, 3),
        ("inter_shapes", 16, 7),
        ("modes_16x16", 16, 4),
        ("chroma_modes", 16, 4),
        ("modes_8x8", 8, 9),
        ("modes_4x4", 4, 9),
    ),
    "hevc": (("luma_modes", 4, 35),),
}
CODEC_NAMES = {"h264": "H.264", "hevc": "HEVC"}
KINDS = ("I", "P", "B")
VECTOR_USES = ("candidates", "refined", "forced")
LAMBDA_SCALES = (1 / 16, 16)
LONGEST_VECTOR = 1 << 16  # in quarter samples; far beyond any search's reach
HEVC_DC = 1


class FrameDecision:
    def __init__(self, function: Callable[..., Any], options: Options, kinds: str) -> None:
        """`kinds` are those that the stream can have."""
        self._function, self._options, self._kinds = function, options, kinds
        self.takes_info = _required_arguments(function) == 2

    def ask(self, frame: Frame, info: PictureInfo | None) -> PackedChoices:
        choices = self._function(frame, info) if self.takes_info else self._function(frame)
        if choices is None:
            return PackedChoices()
        if not isinstance(choices, Choices):
            raise OptionError(f"frame_decision must return Choices or None, not {type(choices).__name__}")
        self._check_names(choices)
        self._check_qp(choices)
        is_h264 = self._options.codec == "h264"
        scales = _map("lambda_scale", choices, frame, *LAMBDA_SCALES)
        return PackedChoices(
            masks=_h264_masks(choices, frame) if is_h264 else _hevc_modes(choices, frame),
            qp=_map("qp", choices, frame, -6 * (frame.depth - 8) if is_h264 else 0, 51, is_whole=True),
            qp_offsets=_map("qp_offset", choices, frame, -51, 51),
            lambda_offsets=None if scales is None else 3 * np.log2(scales),
            kind=choices.kind,
            vectors=_vectors(choices, frame),
            vector_use=choices.vector_use,
        )

    def _check_names(self, choices: Choices) -> None:
        other = "hevc" if self._options.codec == "h264" else "h264"
        for name in [mask[0] for mask in MASKS[other]] + ["vectors"] * (other == "h264"):
            if getattr(choices, name) is not None:
                raise OptionError(f"Choices.{name} applies to {CODEC_NAMES[other]} only")
        check_choice("Choices.vector_use", choices.vector_use, VECTOR_USES)
        if choices.kind is not None:
            check_choice("Choices.kind", choices.kind, KINDS)
            if choices.kind not in self._kinds:
                reason = "is all intra" if self._kinds == "I" else "has no B pictures; set bframes"
                raise OptionError(f"Choices.kind is {choices.kind}, but the stream {reason}")

    def _check_qp(self, choices: Choices) -> None:
        options = self._options
        rivals = {"bitrate": options.bitrate, "crf": options.crf, "qp_offset": choices.qp_offset}
        for name, value in rivals.items():
            if choices.qp is not None and value is not None:
                raise OptionError(f"Choices.qp and {name} cannot both set the QP; give qp_offset alone")


def _required_arguments(function: Callable[..., Any]) -> int:
    """A decorator that hands on whatever it gets is looked through."""

    def parameters(of: Callable[..., Any]) -> list[inspect.Parameter]:
        return list(inspect.signature(of, follow_wrapped=False).parameters.values())

    def names_its_own(of: Callable[..., Any]) -> bool:
        return all(one.kind != one.VAR_POSITIONAL for one in parameters(of))

    try:
        found = parameters(inspect.unwrap(function, stop=names_its_own))
    except (TypeError, ValueError):  # some compiled functions have no signature
        return 1
    return sum(one.kind <= one.POSITIONAL_OR_KEYWORD and one.default is one.empty for one in found)


def _map(
    name: str, choices: Choices, frame: Frame, low: float, high: float, is_whole: bool = False
) -> NDArray[np.float32] | None:
    if (value := getattr(choices, name)) is None:
        return None
    grid = grids.covering(name, grids.numbers(name, value, is_whole), frame, 16)
    if (outside := grid[~((low <= grid) & (grid <= high))]).size:
        raise OptionError(f"Choices.{name} must be from {low} to {high}, not {outside[0]}")
    return grid.astype(np.float32).ravel()


def _h264_masks(choices: Choices, frame: Frame) -> NDArray[np.int32] | None:
    if all(getattr(choices, name) is None for name, _, _ in MASKS["h264"]):
        return None
    parts = [
        grids.by_macroblock(grids.bit_sets(name, getattr(choices, name), frame, size, count), size)
        for name, size, count in MASKS["h264"]
    ]
    return np.ascontiguousarray(np.concatenate(parts, axis=1), np.int32)


def _hevc_modes(choices: Choices, frame: Frame) -> NDArray[np.int64] | None:
    ((name, size, count),) = MASKS["hevc"]
    if choices.luma_modes is None:
        return None
    modes = grids.bit_sets(name, choices.luma_modes, frame, size, count)
    return np.ascontiguousarray(np.where(modes, modes, 1 << HEVC_DC), np.int64)


def _vectors(choices: Choices, frame: Frame) -> NDArray[np.float32] | None:
    if choices.vectors is None:
        return None
    given = grids.numbers("vectors", choices.vectors, is_whole=False).astype(np.float64)
    if given.shape[-1:] != (2,):
        raise OptionError(f"Choices.vectors must have a last axis of x and y, not the shape {given.shape}")
    if given.shape[:-1] == frame.y.shape:  # optical flow: each block takes a sample near its centre
        given = given[1::4, 1::4]
    size = next((size for size in (16, 8, 4) if grids.fits(given[..., 0], frame, size)), None)
    if size is None:
        raise OptionError(
            "Choices.vectors must cover the frame with macroblocks, 8x8 blocks, 4x4 blocks or samples, "
            f"but its grid has shape {given.shape[:-1]}"
        )
    x, y = (grids.covering("vectors", given[..., axis], frame, size) for axis in (0, 1))
    cells = np.stack([np.where(np.isnan(y), np.nan, x), y], axis=-1).clip(-LONGEST_VECTOR, LONGEST_VECTOR)
    blocks = cells.repeat(size // 4, axis=0).repeat(size // 4, axis=1)
    return np.ascontiguousarray(grids.by_macroblock(blocks, 4), np.float32)
