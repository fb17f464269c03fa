"""Draws a short clip that codes like camera video: smooth sky, sharp edges, texture, grain and motion."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.media.clip import at_rate
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Field = NDArray[Any]
    Colour = tuple[float, float, float]

FPS = Fraction(25)
LATTICE_SIZE = 64
PAN = 0.008  # picture heights that the nearest ground moves in a frame
# From far to near: height of the ridge, its roughness, speed against the nearest, colour, texture.
HILLS = (
    (0.52, 0.22, 0.15, (0.47, 0.54, 0.68), 0.14),
    (0.66, 0.14, 0.45, (0.27, 0.44, 0.33), 0.40),
    (0.84, 0.06, 1.00, (0.47, 0.58, 0.22), 0.65),
)


def draw_clip(width: int = 352, height: int = 288, frames: int = 10, depth: int = 8) -> Iterator[Frame]:
    """A balloon rises over hills and a farmhouse while the camera pans. The same on every call."""
    random = np.random.default_rng(264)
    lattice = random.random((LATTICE_SIZE, LATTICE_SIZE), np.float32) - 0.5
    for time in range(frames):
        canvas = _Canvas(width, height, lattice)
        _draw_sky(canvas, time)
        for ridge, roughness, speed, colour, texture in HILLS:
            x = canvas.x + PAN * speed * time
            outline = ridge + roughness * canvas.noise(2.5 * x, np.array([[40 * ridge]]), octaves=5)
            shade = 1 + texture * canvas.noise(14 * x, 30 * canvas.y, octaves=4, fade=0.75)
            canvas.paint(canvas.y - outline, colour, shade)
        _draw_house(canvas, canvas.x + PAN * time - 0.95, canvas.y - 0.9)
        _draw_balloon(canvas, canvas.x - 0.36 - 0.005 * time, canvas.y - 0.36 + 0.004 * time)
        grain = 0.004 * random.standard_normal((height, width), np.float32)
        rgb = (np.clip(canvas.rgb + grain, 0, 1) * 65535).astype(np.uint16)
        yield at_rate(Frame.from_rgb(np.moveaxis(rgb, 0, -1), depth=depth), FPS)


class _Canvas:
    """`x` is a row and `y` a column of coordinates, both in picture heights."""

    def __init__(self, width: int, height: int, lattice: Field) -> None:
        self.x = (np.arange(width, dtype=np.float32)[None, :] + 0.5) / height
        self.y = (np.arange(height, dtype=np.float32)[:, None] + 0.5) / height
        self.rgb = np.zeros((3, height, width), np.float32)
        self._lattice = lattice

    def paint(self, inside: Field, colour: Colour, shade: Field | float = 1.0) -> None:
        """`inside` is the distance into a shape, which smooths its edge over one sample."""
        self.blend(np.clip(inside * len(self.y) + 0.5, 0, 1), colour, shade)

    def blend(self, cover: Field, colour: Colour, shade: Field | float = 1.0) -> None:
        for channel, level in zip(self.rgb, colour, strict=True):
            channel += cover * (level * shade - channel)

    def noise(self, x: Field, y: Field, octaves: int, fade: float = 0.5) -> Field:
        """Fractal noise around 0, for a row `x` and a column `y`."""
        total = np.zeros((y.size, x.size), np.float32)
        for octave in range(octaves):
            rows = _interpolated(self._lattice, y.ravel() * 2**octave + 7 * octave)
            total += fade**octave * _interpolated(rows.T, x.ravel() * 2**octave).T
        return total


def _interpolated(rows: Field, positions: Field) -> Field:
    below = np.floor(positions).astype(int)
    fraction = (positions - below).astype(np.float32)[:, None]
    weight = fraction * fraction * (3 - 2 * fraction)
    return (1 - weight) * rows[below % LATTICE_SIZE] + weight * rows[(below + 1) % LATTICE_SIZE]


def _draw_sky(canvas: _Canvas, time: int) -> None:
    canvas.blend(np.ones_like(canvas.y), (0.25, 0.48, 0.85))
    canvas.blend(np.clip(1.5 * canvas.y, 0, 1), (0.86, 0.86, 0.88))
    clouds = canvas.noise(3 * (canvas.x - 0.001 * time), 8 * canvas.y, octaves=5, fade=0.55)
    canvas.blend(np.clip(2.2 * clouds - 0.1, 0, 0.9), (0.98, 0.97, 0.95))


def _box(x: Field, y: Field, half_width: float, half_height: float) -> Field:
    return np.minimum(half_width - abs(x), half_height - abs(y))


def _draw_house(canvas: _Canvas, x: Field, y: Field) -> None:
    canvas.paint(_box(x, y + 0.06, 0.14, 0.06), (0.9, 0.86, 0.76), 0.95 + 0.05 * np.sin(300 * y))
    canvas.paint(_box(x - 0.07, y + 0.2, 0.012, 0.03), (0.4, 0.3, 0.27))
    roof = np.minimum(0.7 * (y + 0.29 - abs(x)), 0.045 - abs(y + 0.16))
    canvas.paint(roof, (0.62, 0.25, 0.18), 0.9 + 0.1 * np.sin(260 * x) * np.sin(260 * y))
    canvas.paint(_box(abs(abs(x) - 0.08) - 0.012, abs(y + 0.07) - 0.012, 0.009, 0.009), (0.16, 0.22, 0.3))
    canvas.paint(_box(x, y + 0.04, 0.02, 0.04), (0.33, 0.2, 0.12))


def _draw_balloon(canvas: _Canvas, x: Field, y: Field) -> None:
    radius = 0.12
    canvas.paint(_box(abs(x) - 0.015, y - 0.165, 0.001, 0.025), (0.2, 0.17, 0.15))
    canvas.paint(_box(x, y - 0.2, 0.02, 0.014), (0.42, 0.28, 0.14))
    cone = np.minimum(0.75 * (0.8 * (0.19 - y) - abs(x)), 0.038 - abs(y - 0.113))
    envelope = np.maximum(radius - np.hypot(x, y), cone)
    half_width = np.sqrt(np.maximum(radius**2 - np.where(y > 0, 0.74 * y, y) ** 2, 1e-4))
    longitude = np.arcsin(np.clip(x / half_width, -1, 1))
    light = 0.72 + 0.28 * np.cos(longitude + 0.6)
    canvas.paint(envelope, (0.98, 0.8, 0.2), light)
    canvas.paint(np.minimum(envelope, 0.1 * half_width * np.cos(8 * longitude)), (0.86, 0.18, 0.16), light)
