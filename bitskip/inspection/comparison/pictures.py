"""Measures two sides frame by frame, in output order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice, zip_longest

from bitskip.conformance.compare import Difference, first_difference
from bitskip.conformance.metrics import MAX_PSNR, PlaneMeans, PlaneValues, frame_psnr, frame_ssim
from bitskip.conformance.words import counted
from bitskip.inspection.comparison.sides import Side
from bitskip.media.planar import at_depth
from bitskip.picture.frame import Frame


@dataclass(slots=True)
class Row:
    frame: int  # in output order
    indexes: tuple[int | None, ...]  # of each side that is a stream, in decoding order
    difference: Difference | None
    psnr: PlaneValues | None  # None where the sizes differ
    ssim: PlaneValues | None

    @classmethod
    def of(cls, position: int, a: Frame, b: Frame) -> Row:
        indexes = tuple(frame.coding.index if frame.coding else None for frame in (a, b))
        difference = first_difference(a, b, "B")
        if not difference:
            return cls(position, indexes, None, (MAX_PSNR, MAX_PSNR, MAX_PSNR), (1, 1, 1))
        if (a.y.shape, a.u.shape) != (b.y.shape, b.u.shape):
            return cls(position, indexes, difference, None, None)
        if a.depths != b.depths:
            a, b = (at_depth(frame, max(a.depth, b.depth)) for frame in (a, b))
        return cls(position, indexes, difference, frame_psnr(a, b), frame_ssim(a, b))


class PictureComparison:
    def __init__(self, a: Side, b: Side) -> None:
        self.sides = a, b
        self.rows: list[Row] = []
        self.differing: list[Row] = []
        self.psnr, self.ssim = PlaneMeans(), PlaneMeans()

    def run(
        self, most: int | None, on_pair: Callable[[Row, Frame, Frame], None], on_end: Callable[[], None]
    ) -> None:
        """`on_end` is called for each frame of the longer side after the shorter has ended."""
        for a, b in zip_longest(*(islice(side, most) for side in self.sides)):
            if a is None or b is None:
                on_end()
                continue
            row = Row.of(len(self.rows), a, b)
            self.rows.append(row)
            self.differing += [row] * bool(row.difference)
            if row.psnr and row.ssim:
                self.psnr.add(row.psnr)
                self.ssim.add(row.ssim)
            on_pair(row, a, b)

    @property
    def first_decoded(self) -> Row | None:
        """The differing frame that a stream decodes first. With B pictures, earlier ones inherit from it."""
        side = next((number for number, side in enumerate(self.sides) if side.stream), None)
        return (
            None
            if side is None
            else min(self.differing, key=lambda row: row.indexes[side] or 0, default=None)
        )

    @property
    def objection(self) -> str | None:
        """Why the pictures are not equal, in one line."""
        a, b = self.sides
        for side in self.sides:
            if side.error:
                return f"{side.name}: {side.error}"
        if self.differing:
            return f"{len(self.differing):,} of {counted(len(self.rows), 'frame')} differ"
        return None if a.count == b.count else f"A has {counted(a.count, 'frame')}, but B has {b.count:,}"
