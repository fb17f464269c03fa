"""8.3: a block guessed from the samples above it and to its left."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bitskip.conformance.reference.picture import UNAVAILABLE, Block, Picture
from bitskip.picture.errors import StreamError

# Table 8-2. Intra 16x16 shares the first three numbers; chroma has an order of its own.
VERTICAL, HORIZONTAL, DC, DOWN_LEFT, DOWN_RIGHT = 0, 1, 2, 3, 4
VERTICAL_RIGHT, HORIZONTAL_DOWN, VERTICAL_LEFT, HORIZONTAL_UP = 5, 6, 7, 8


@dataclass(frozen=True)
class Neighbours:
    left: list[int]  # downwards
    corner: int
    top: list[int]
    top_right: list[int]

    @cached_property
    def border(self) -> list[int]:
        return [*self.left[::-1], self.corner, *self.top, *self.top_right]

    @staticmethod
    def of(picture: Picture, plane: int, x: int, y: int, size: int) -> Neighbours:
        left = [picture.sample(plane, x - 1, y + i) for i in range(size)]
        corner, *above = (picture.sample(plane, x + i, y - 1) for i in range(-1, 2 * size))
        top, top_right = above[:size], above[size:]
        return Neighbours(left, corner, top, [top[-1]] * size if UNAVAILABLE in top_right else top_right)


def luma_block(mode: int, neighbours: Neighbours) -> Block:
    """8.3.1.2 for 4x4 samples, and 8.3.2.2 for 8x8."""
    size = len(neighbours.top)
    if size == 8:
        neighbours = smoothed(neighbours)
    if mode in (VERTICAL, HORIZONTAL, DC):
        return (vertical, horizontal, dc)[mode](neighbours)
    return np.array([[diagonal(mode, neighbours, x, y) for x in range(size)] for y in range(size)])


def smoothed(neighbours: Neighbours) -> Neighbours:
    """8.3.2.2.1: a sample stands in for the one beside it that is missing."""
    line = [UNAVAILABLE, *neighbours.border, UNAVAILABLE]
    new = []
    for before, own, after in zip(line, line[1:], line[2:], strict=False):
        sides = [own if sample == UNAVAILABLE else sample for sample in (before, after)]
        new.append(own if own == UNAVAILABLE else (sum(sides) + 2 * own + 2) >> 2)
    return Neighbours(new[7::-1], new[8], new[9:17], new[17:])


def luma_16x16(mode: int, neighbours: Neighbours) -> Block:
    """8.3.3."""
    return (vertical, horizontal, dc, plane)[mode](neighbours)


def chroma(mode: int, neighbours: Neighbours) -> Block:
    """8.3.4."""
    if mode > 3:
        raise StreamError(f"chroma has no mode {mode}")
    return (chroma_dc, horizontal, vertical, plane)[mode](neighbours)


def needed(samples: list[int]) -> list[int]:
    if UNAVAILABLE in samples:
        raise StreamError("an intra mode needs samples that are not available")
    return samples


def vertical(neighbours: Neighbours) -> Block:
    return np.array([needed(neighbours.top)] * len(neighbours.top))


def horizontal(neighbours: Neighbours) -> Block:
    return np.array([needed(neighbours.left)] * len(neighbours.left)).T


def dc(neighbours: Neighbours) -> Block:
    size = len(neighbours.top)
    return np.full((size, size), mean(neighbours.top + neighbours.left))


def chroma_dc(neighbours: Neighbours) -> Block:
    """8.3.4.1: each quarter has its own mean. One that touches only one side prefers that side."""
    top, left = neighbours.top, neighbours.left
    top_right = left[:4] if UNAVAILABLE in top else top[4:]
    bottom_left = top[:4] if UNAVAILABLE in left else left[4:]
    means = [[mean(top[:4] + left[:4]), mean(top_right)], [mean(bottom_left), mean(top[4:] + left[4:])]]
    return np.array(means).repeat(4, axis=0).repeat(4, axis=1)


def mean(samples: list[int]) -> int:
    """Of those that are available; mid-grey if none is."""
    known = [sample for sample in samples if sample != UNAVAILABLE]
    return (sum(known) + len(known) // 2) // len(known) if known else 128


def plane(neighbours: Neighbours) -> Block:
    """8.3.3.4, 8.3.4.4: a ramp with the slopes of the two sides."""
    size = len(neighbours.top)
    half = size // 2

    def slope(side: list[int]) -> int:
        samples = needed([neighbours.corner, *side])
        moment = sum(i * (samples[half + i] - samples[half - i]) for i in range(1, half + 1))
        return ((5 if size == 16 else 34) * moment + 32) >> 6

    y, x = np.indices((size, size)) - (half - 1)
    centre = 16 * (neighbours.top[-1] + neighbours.left[-1])
    return ((centre + slope(neighbours.top) * x + slope(neighbours.left) * y + 16) >> 5).clip(0, 255)


def diagonal(mode: int, neighbours: Neighbours, x: int, y: int) -> int:
    """8.3.1.2.4 to 8.3.1.2.9: follow the mode's direction from (x, y) to the border, and read it there.

    Places on the border of a 4x4 block are numbered like this, and its two ends repeat for ever:

         0  1  2  3  4  5  6  7  8
        -1  .  .  .  .
        -2  .  .  .  .
        -3  .  .  .  .
        -4  .  .  .  .
    """
    border, size = neighbours.border, len(neighbours.top)

    def samples(*places: int) -> list[int]:
        return needed([border[size + min(max(place, -size), 2 * size)] for place in places])

    def at(place: int) -> int:
        before, middle, after = samples(place - 1, place, place + 1)
        return (before + 2 * middle + after + 2) >> 2

    def between(place: int, next_place: int) -> int:
        return (sum(samples(place, next_place)) + 1) >> 1

    if mode == DOWN_LEFT:
        return at(x + y + 2)
    if mode == DOWN_RIGHT:
        return at(x - y)
    if mode == VERTICAL_RIGHT:
        place = x - y // 2
        return at(2 * x + 1 - y) if place < 0 else at(place) if y % 2 else between(place, place + 1)
    if mode == HORIZONTAL_DOWN:
        place = x // 2 - y
        return at(x - 1 - 2 * y) if place > 0 else at(place) if x % 2 else between(place, place - 1)
    if mode == VERTICAL_LEFT:
        place = x + y // 2 + 2
        return at(place) if y % 2 else between(place - 1, place)
    place = -(y + x // 2 + 2)  # HORIZONTAL_UP
    return at(place) if x % 2 else between(place + 1, place)
