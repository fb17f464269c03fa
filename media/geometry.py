"""Cropping, turning and mirroring frames, as containers ask for it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    from bitskip.picture.frame import Frame


@dataclass(frozen=True)
class Turn:
    """From a stored picture to the one that is shown: it is transposed, then flipped. False if neither."""

    transposes: bool = False
    flips_rows: bool = False
    flips_columns: bool = False

    @classmethod
    def of_matrix(cls, matrix: Sequence[int]) -> Turn:
        """From the first five terms of a display matrix, to the nearest right angle."""
        across, x_to_y, _, y_to_x, down = matrix
        if abs(x_to_y) > abs(across):
            return cls(True, x_to_y < 0, y_to_x < 0)
        return cls(False, down < 0, across < 0)

    @classmethod
    def anticlockwise(cls, quarters: int) -> Turn:
        return cls(quarters % 2 == 1, quarters % 4 in (1, 2), quarters % 4 in (2, 3))

    def then(self, other: Turn) -> Turn:
        flips = self.flips_rows, self.flips_columns
        rows, columns = reversed(flips) if other.transposes else flips
        return Turn(
            self.transposes != other.transposes, rows != other.flips_rows, columns != other.flips_columns
        )

    def __bool__(self) -> bool:
        return self.transposes or self.flips_rows or self.flips_columns

    def __str__(self) -> str:
        names = {
            Turn.anticlockwise(-quarters): f"turned {90 * quarters} degrees clockwise"
            for quarters in (1, 2, 3)
        }
        return names.get(self, "mirrored")

    def applied(self, frame: Frame) -> Frame:
        """The planes are views. Chroma must be subsampled alike both ways."""
        planes, display = frame.planes, frame.display
        if self.transposes:
            planes = frame.y.T, frame.u.T, frame.v.T
            display = replace(display, sample_aspect=display.sample_aspect and 1 / display.sample_aspect)
        y, u, v = (plane[:: 1 - 2 * self.flips_rows, :: 1 - 2 * self.flips_columns] for plane in planes)
        return replace(frame, y=y, u=u, v=v, display=display, blocks=None)


def cropped(frame: Frame, window: tuple[int, int, int, int]) -> Frame:
    """A window of x, y, width and height that does not lie within the frame is ignored."""
    x, y, width, height = window
    if not (0 <= x < x + width <= frame.width and 0 <= y < y + height <= frame.height):
        return frame
    across, down = (-(-luma // chroma) for luma, chroma in zip(frame.y.T.shape, frame.u.T.shape, strict=True))
    u, v = (
        plane[y // down :, x // across :][: -(-height // down), : -(-width // across)]
        for plane in (frame.u, frame.v)
    )
    blocks = frame.blocks and replace(frame.blocks, crop=(frame.blocks.crop[0] + x, frame.blocks.crop[1] + y))
    return replace(frame, y=frame.y[y : y + height, x : x + width], u=u, v=v, blocks=blocks)
