"""PSNR and SSIM between two pictures, plane by plane."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    from bitskip.picture.frame import Frame

MAX_PSNR = 100.0  # what equal planes count as, so that a mean over frames stays finite
PlaneValues = tuple[float, float, float]


def psnr(squared_error: int, samples: int, depth: int) -> float:
    if not squared_error:
        return MAX_PSNR
    return min(MAX_PSNR, 10 * math.log10(((1 << depth) - 1) ** 2 * samples / squared_error))


def squared_errors(a: Frame, b: Frame) -> tuple[int, int, int]:
    y, u, v = map(_squared_error, a.planes, b.planes)
    return y, u, v


def plane_psnr(errors: Sequence[int], frame: Frame) -> PlaneValues:
    """From the squared errors of a picture of this frame's size and depth."""
    y, u, v = (
        psnr(error, plane.size, frame.depth) for error, plane in zip(errors, frame.planes, strict=True)
    )
    return y, u, v


def frame_psnr(a: Frame, b: Frame) -> PlaneValues:
    return plane_psnr(squared_errors(a, b), a)


def frame_ssim(a: Frame, b: Frame) -> PlaneValues:
    y, u, v = (_ssim(*planes, a.depth) for planes in zip(a.planes, b.planes, strict=True))
    return y, u, v


class PlaneMeans:
    """The mean over frames of a value for each plane."""

    def __init__(self) -> None:
        self.count = 0
        self._sums = [0.0, 0.0, 0.0]

    def add(self, values: PlaneValues) -> None:
        self.count += 1
        self._sums = [total + value for total, value in zip(self._sums, values, strict=True)]

    def means(self) -> dict[str, float]:
        return {name: total / self.count for name, total in zip("yuv", self._sums, strict=True)}


def _squared_error(a: NDArray[Any], b: NDArray[Any]) -> int:
    difference = np.subtract(a, b, dtype=np.int32)
    difference *= difference
    return int(difference.sum(dtype=np.int64))


def _ssim(a: NDArray[Any], b: NDArray[Any], depth: int) -> float:
    """The mean over 8x8 windows that lie 4 apart, which is how x264 and FFmpeg measure it."""
    a, b = a.astype(np.int32), b.astype(np.int32)
    terms = (a, b, a * a + b * b, a * b)
    if min(a.shape) >= 8:
        count, (sum_a, sum_b, squares, products) = 64, map(_window_sums, terms)
    else:
        count, (sum_a, sum_b, squares, products) = a.size, (term.sum(dtype=np.float64) for term in terms)
    peak = (1 << depth) - 1
    c1 = (0.01 * peak) ** 2 * count
    c2 = (0.03 * peak) ** 2 * count * max(count - 1, 1)
    means = sum_a * sum_a + sum_b * sum_b
    luminance = (2 * sum_a * sum_b + c1) / (means + c1)
    structure = (2 * (count * products - sum_a * sum_b) + c2) / (count * squares - means + c2)
    return float(np.mean(luminance * structure))


def _window_sums(values: NDArray[np.int32]) -> NDArray[np.float64]:
    for _ in range(2):  # down, then across
        whole = len(values) // 4 * 4
        fours = values[0:whole:4] + values[1:whole:4] + values[2:whole:4] + values[3:whole:4]
        values = (fours[:-1] + fours[1:]).T
    return values.astype(np.float64)
