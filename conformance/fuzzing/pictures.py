"""Pictures that are hard on a codec, drawn with a NumPy generator."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from bitskip.picture.frame import Frame, sample_type

CONTENTS = ("flat", "near-flat", "noise", "edges", "extreme", "smooth", "patches")


def plane(rng: Generator, content: str, height: int, width: int, depth: int) -> NDArray[Any]:
    top = (1 << depth) - 1
    y, x = np.mgrid[:height, :width]
    if content == "flat":
        samples = np.full((height, width), rng.choice([0, top, int(rng.integers(top))]))
    elif content == "near-flat":  # around the thresholds of ABS
        samples = rng.integers(top) + rng.integers(0, 1 + (1 << rng.integers(depth - 2)), (height, width))
    elif content == "noise":
        samples = rng.integers(0, top + 1, (height, width))
    elif content == "edges":
        low, high = rng.integers(0, top + 1, 2)
        samples = np.where((x * rng.normal() + y * rng.normal()) // rng.integers(2, 12) % 2, low, high)
    elif content == "extreme":
        size = 1 << rng.integers(5)
        samples = top * rng.integers(0, 2, (height, width))[y // size, x // size]
    elif content == "smooth":
        waves = np.sin(x / rng.uniform(2, 9)) + np.sin(y / rng.uniform(2, 9)) + np.sin((x + y) / 5)
        samples = top / 2 + top / 7 * waves + rng.normal(0, top / 100, (height, width))
    else:
        layers = np.array([plane(rng, other, height, width, depth) for other in CONTENTS[:-1]])
        samples = layers[rng.integers(0, len(layers), (height, width))[y // 10, x // 10], y, x]
    return samples.clip(0, top).astype(sample_type(depth))


def picture(rng: Generator, content: str, width: int, height: int, depth: int = 8) -> Frame:
    y, u, v = (plane(rng, content, height // scale, width // scale, depth) for scale in (1, 2, 2))
    return Frame(y, u, v, depth)


def moved(rng: Generator, frame: Frame) -> Frame:
    """The left and right of the frame shifted apart, by whole chroma samples."""
    shifts, border = rng.integers(-4, 5, (2, 2)), rng.integers(frame.width // 2 + 1)
    planes = []
    for samples, scale in zip(frame.planes, (2, 1, 1), strict=True):
        left, right = (np.roll(samples, tuple(scale * shift), (0, 1)) for shift in shifts)
        planes.append(np.hstack([left[:, : scale * border], right[:, scale * border :]]))
    return _with_planes(frame, planes)


def drifted(rng: Generator, frame: Frame) -> Frame:
    """Shifted by a fraction of a sample."""
    quarters, axis = int(rng.integers(1, 4)), int(rng.integers(2))
    planes = [samples.astype(int) for samples in frame.planes]
    return _with_planes(frame, [p + (np.roll(p, 1, axis) - p) * quarters // 4 for p in planes])


def faded(rng: Generator, frame: Frame) -> Frame:
    gain, grey = rng.uniform(0.6, 1), 1 << frame.depth - 1
    u, v = (grey + gain * (samples.astype(int) - grey) for samples in frame.planes[1:])
    return _with_planes(frame, [gain * frame.y, u, v])


def _with_planes(frame: Frame, planes: list[NDArray[Any]]) -> Frame:
    y, u, v = (samples.astype(frame.y.dtype) for samples in planes)
    return replace(frame, y=y, u=u, v=v)
