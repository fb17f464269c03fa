"""RGB to and from 4:2:0 YCbCr, by the matrices and ranges of ITU-T H.273."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.picture.errors import MediaError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    Samples = NDArray[Any]

BT709, UNSPECIFIED, BT601 = 1, 2, 6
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


def to_rgb(planes: Sequence[Samples], depth: int, matrix: int, full_range: bool) -> NDArray[np.uint8]:
    """Each chroma sample serves its four luma samples."""
    red_weight, blue_weight = _weights(matrix)
    black, luma_span, chroma_span = _levels(depth, full_range)
    height, width = planes[0].shape
    luma = (planes[0].astype(np.float32) - black) / luma_span
    cb, cr = (
        ((plane.astype(np.float32) - (1 << depth - 1)) / chroma_span)
        .repeat(2, axis=0)
        .repeat(2, axis=1)[:height, :width]
        for plane in planes[1:]
    )
    red = luma + 2 * (1 - red_weight) * cr
    blue = luma + 2 * (1 - blue_weight) * cb
    green = (luma - red_weight * red - blue_weight * blue) / (1 - red_weight - blue_weight)
    return np.stack([_rounded(255 * channel, 8) for channel in (red, green, blue)], axis=-1).astype(np.uint8)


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
