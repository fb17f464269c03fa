"""RGB to and from YCbCr, by the matrices and ranges of ITU-T H.273."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.picture.errors import MediaError
from bitskip.picture.frame import BT601, UNSPECIFIED

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    Samples = NDArray[Any]

GBR, BT709 = 0, 1
# The weights of red and blue in luma, by MatrixCoefficients (Table 4).
WEIGHTS = {
    BT709: (0.2126, 0.0722),
    UNSPECIFIED: (0.299, 0.114),  # as FFmpeg takes it
    4: (0.30, 0.11),
    5: (0.299, 0.114),
    BT601: (0.299, 0.114),
    7: (0.212, 0.087),
    9: (0.2627, 0.0593),
}


def to_rgb(planes: Sequence[Samples], depths: tuple[int, int], matrix: int, full_range: bool) -> Samples:
    """`depths` are of luma and chroma. Each chroma sample serves all the luma samples that it covers."""
    from bitskip.picture.rgb import ONE, converted

    y, u, v = planes
    fits = y.ndim == u.ndim == 2 and all(
        c in (n, (n + 1) // 2) for n, c in zip(y.shape, u.shape, strict=True)
    )
    if not fits or u.shape != v.shape or not y.dtype == u.dtype == v.dtype:  # arrays can be changed in place
        raise MediaError(f"planes of shapes {y.shape}, {u.shape} and {v.shape} are no picture")
    black, luma_span, _ = _levels(depths[0], full_range)
    if matrix == GBR and u.shape == y.shape:
        scaled = ((plane.astype(np.float32) - black) * (255 / luma_span) for plane in (v, y, u))
        return np.stack([_rounded(channel, 8) for channel in scaled], axis=-1).astype(np.uint8)
    red, blue = _weights(matrix or UNSPECIFIED)
    green, grey = 1 - red - blue, 1 << depths[1] - 1
    chroma = 2 * 255 * ONE / _levels(depths[1], full_range)[2]
    terms = {
        "luma": round(255 * ONE / luma_span),
        "red_cr": round(chroma * (1 - red)),
        "green_cb": round(-chroma * blue * (1 - blue) / green),
        "green_cr": round(-chroma * red * (1 - red) / green),
        "blue_cb": round(chroma * (1 - blue)),
    }
    start = ONE // 2 - black * terms["luma"]
    sums = {
        "red": start - grey * terms["red_cr"],
        "green": start - grey * (terms["green_cb"] + terms["green_cr"]),
        "blue": start - grey * terms["blue_cb"],
    }
    return converted([y, u, v], terms | sums)


def in_range(planes: Sequence[Samples], depth: int, full_range: bool) -> list[Samples]:
    """Converts planes of the other range to this one."""
    (black, *spans), (new_black, *new_spans) = _levels(depth, not full_range), _levels(depth, full_range)
    grey = 1 << depth - 1
    maps = [(black, new_spans[0] / spans[0], new_black)] + 2 * [(grey, new_spans[1] / spans[1], grey)]
    return [
        _rounded((plane.astype(np.float32) - old) * scale + new, depth).astype(plane.dtype)
        for plane, (old, scale, new) in zip(planes, maps, strict=True)
    ]


def from_rgb(rgb: Samples, depth: int, matrix: int, full_range: bool) -> tuple[Samples, Samples, Samples]:
    """Takes `uint8` or `uint16` samples over their whole range. Chroma lies amid its four luma samples."""
    red_weight, blue_weight = _weights(matrix)
    black, luma_span, chroma_span = _levels(depth, full_range)
    red, green, blue = (
        rgb[..., channel].astype(np.float32) / np.iinfo(rgb.dtype).max for channel in range(3)
    )
    luma = red_weight * red + (1 - red_weight - blue_weight) * green + blue_weight * blue
    u, v = (
        _rounded(halve(halve(difference, 0), 1) * chroma_span + (1 << depth - 1), depth)
        for difference in ((blue - luma) / (2 - 2 * blue_weight), (red - luma) / (2 - 2 * red_weight))
    )
    return _rounded(luma * luma_span + black, depth), u, v


def halve(plane: Samples, axis: int) -> Samples:
    """The mean of each pair of rows (axis 0) or columns (axis 1). An odd one at the end stays as it is."""
    lines = plane.swapaxes(0, axis)
    means = lines[::2].astype(np.float32)
    pairs = len(lines) // 2
    means[:pairs] += lines[1::2]
    means[:pairs] /= 2
    return means.swapaxes(0, axis)


def _weights(matrix: int) -> tuple[float, float]:
    if matrix not in WEIGHTS:
        raise MediaError(f"colour matrix {matrix!r} is not one of those converted: {sorted(WEIGHTS)}")
    return WEIGHTS[matrix]


def _levels(depth: int, full_range: bool) -> tuple[int, int, int]:
    """Black, the span of luma and the span of chroma."""
    if full_range:
        return 0, (1 << depth) - 1, (1 << depth) - 1
    return 16 << depth - 8, 219 << depth - 8, 224 << depth - 8


def _rounded(values: Samples, depth: int) -> Samples:
    return np.clip(values + 0.5, 0, (1 << depth) - 1).astype(np.uint16)
