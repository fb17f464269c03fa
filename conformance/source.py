"""The check of `verify` that measures the frames against those they were coded from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from bitskip.conformance.checks import Tally
from bitskip.conformance.metrics import PlaneMeans, frame_psnr, frame_ssim, squared_errors
from bitskip.conformance.report import Check, Finding
from bitskip.conformance.words import counted
from bitskip.media.arrays import Picture, frames_of, in_420, with_even_size
from bitskip.media.clip import Clip
from bitskip.media.input import Source, is_source
from bitskip.media.planar import Layout, at_depth, with_equal_depths
from bitskip.picture import colour
from bitskip.picture.errors import notify

if TYPE_CHECKING:
    from bitskip.media.geometry import Turn
    from bitskip.picture.frame import Frame

RANGES = ("limited", "full")


class SourceCheck(Tally):
    """The source may be longer, but not shorter. `turn` is what would set the stream's frames upright."""

    def __init__(self, source: Source | Iterable[Picture] | None, turn: Turn | None = None) -> None:
        super().__init__()
        self.psnr, self.ssim = PlaneMeans(), PlaneMeans()
        self._source, self._turn = source, turn
        self._originals: Iterator[Frame] | None = None
        self._converts: bool | None = None  # whether the source is brought to the range of the stream
        self._remarks: dict[str, None] = {}

    def add(self, frame: Frame) -> None:
        if self._source is None or self.faults:
            return
        frame = with_equal_depths(frame)
        self._originals = self._originals or self._open(self._source, frame)
        original = next(self._originals, None)
        if original is None:
            self.note(Finding(f"the source has only {counted(self.frames, 'frame')}", self.frames))
            return
        if frame.chroma_format != original.chroma_format or (self._turn and frame.chroma_format == "4:2:2"):
            self._remark(
                f"a {frame.chroma_format} stream and a {original.chroma_format} source are compared in 4:2:0"
            )
            frame, original = in_420(frame), in_420(original)
        original = at_depth(original, frame.depth)
        if self._turn and not self.frames and not _is_upright(original, frame, self._turn):
            self._turn = None
        frame = self._turn.applied(frame) if self._turn else frame
        if original.y.shape != frame.y.shape:
            original = with_even_size(original)
        if original.y.shape != frame.y.shape:
            sizes = f"{frame.width}x{frame.height}, but the source is {original.width}x{original.height}"
            self.note(Finding(f"the picture is {sizes}", self.frames))
            return
        original = self._in_range_of(frame, original)
        self.psnr.add(frame_psnr(frame, original))
        self.ssim.add(frame_ssim(frame, original))
        self.frames += 1

    def result(self, whole: bool) -> Check:
        if self._source is None:
            return Check("skipped", "none was given")
        remarks = [f"measured {counted(self.frames, 'frame')}", *self._remarks]
        if self._originals is not None and next(self._originals, None) is not None:
            remarks.append("the source has more")
        return self.verdict(whole, "; ".join(remarks))

    def _open(self, source: Source | Iterable[Picture], first: Frame) -> Iterator[Frame]:
        return Clip(source, _like=Layout.of(first)) if is_source(source) else frames_of(source)

    def _in_range_of(self, frame: Frame, original: Frame) -> Frame:
        """Tags are often missing, so the samples must bear the difference out."""
        is_full = frame.display.full_range
        if original.display.full_range == is_full:
            return original
        y, u, v = colour.in_range(original.planes, original.depth, is_full)
        converted, theirs, ours = replace(original, y=y, u=u, v=v), RANGES[not is_full], RANGES[is_full]
        if self._converts is None:
            errors = [sum(squared_errors(frame, one)) for one in (converted, original)]
            self._converts = None if errors[0] == errors[1] else errors[0] < errors[1]
        if self._converts:
            self._remark(f"the source is converted from {theirs} range to the stream's {ours} range")
        elif self._converts is not None:
            self._remark(
                f"the source is marked as {theirs} range, but its samples fit the stream's {ours} range"
            )
        return converted if self._converts else original

    def _remark(self, text: str) -> None:
        if text not in self._remarks:
            self._remarks[text] = None
            notify(text)


def _is_upright(original: Frame, stored: Frame, turn: Turn) -> bool:
    """A source may hold the pictures as they are shown, or as they are stored."""

    def likeness(frame: Frame) -> float:
        return frame_psnr(frame, original)[0] if frame.y.shape == original.y.shape else 0

    return likeness(turn.applied(stored)) >= likeness(stored)
