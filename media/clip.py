"""Reads the frames of any file of pictures, one at a time."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from fractions import Fraction

from bitskip.media import raw, signatures, y4m
from bitskip.media.input import Input, Source
from bitskip.media.planar import rescaled
from bitskip.media.reader import Reader
from bitskip.picture.errors import MediaError, OptionError
from bitskip.picture.frame import Frame


class Clip(Reader[Frame]):
    """An iterator over a file's frames. It closes the file at the end, or when used in a `with` block."""

    frame_count: int | None  # as far as the file's length or index tells

    def __init__(
        self,
        source: Source,
        size: tuple[int, int] | None = None,
        fps: Fraction | float | str | None = None,
        depth: int | None = None,
    ) -> None:
        self._size, self._fps, self._depth = _checked_size(size), checked_fps(fps), _checked_depth(depth)
        super().__init__(source)

    def _open(self, source: Input, resources: ExitStack) -> Iterator[Frame]:
        if source.peek(len(y4m.SIGNATURE)) == y4m.SIGNATURE:
            layout, display = y4m.read_header(source)
            frames, frame_bytes = y4m.read_frames(source, layout, display), len(y4m.FRAME_LINE)
        elif (self._size or source.name.lower().endswith(raw.SUFFIXES)) and not signatures.is_container(
            source
        ):
            layout, display = raw.describe(source, self._size, self._depth)
            frames, frame_bytes = raw.read_frames(source, layout, display), 0
        else:
            return self._open_foreign(source, resources)
        layout.announce_conversion(source.name)
        frame_bytes += layout.frame_bytes
        self.frame_count = (source.size - source.tell()) // frame_bytes if source.size else None
        return frames

    def _open_foreign(self, source: Input, resources: ExitStack) -> Iterator[Frame]:
        if signatures.is_abs(source):
            raise MediaError(f"{source.name} is an ABS stream; `decode` gives its pictures")

        from bitskip.media import container, foreign

        opened, video = resources.enter_context(container.open_video(source))
        self.frame_count = video.frames or None
        return foreign.read_frames(source, opened, video)

    def _finished(self, frame: Frame) -> Frame:
        if self._size and self._size != (frame.width, frame.height):
            raise OptionError(
                f"{self._input.name} is {frame.width}x{frame.height}, not {self._size[0]}x{self._size[1]}; "
                "a size describes raw YUV, and pictures are not scaled"
            )
        frame = at_rate(frame, self._fps)
        return at_depth(frame, self._depth) if self._depth else frame


def read(
    source: Source,
    *,
    size: tuple[int, int] | None = None,
    fps: Fraction | float | str | None = None,
    depth: int | None = None,
) -> Clip:
    """The frames of a Y4M or raw YUV file, or of any video or image that FFmpeg reads.

    `size` is (width, height) of raw YUV. `fps` replaces the file's rate. `depth` is that of raw YUV; other
    input is converted to it.
    """
    return Clip(source, size, fps, depth)


def at_rate(frame: Frame, fps: Fraction | None) -> Frame:
    return replace(frame, display=replace(frame.display, fps=fps)) if fps else frame


def at_depth(frame: Frame, depth: int) -> Frame:
    if frame.depth == depth:
        return frame
    y, u, v = (rescaled(plane, frame.depth, depth) for plane in frame.planes)
    return Frame(y, u, v, depth, frame.display)


def checked_fps(fps: Fraction | float | str | None) -> Fraction | None:
    if fps is None:
        return None
    text = str(fps).replace(":", "/")
    with suppress(ValueError, ArithmeticError):
        # A decimal goes through float, as Fraction would work out any exponent in full.
        rate = Fraction(text) if "/" in text else Fraction(float(text)).limit_denominator(1001)
        if Fraction(1, 1000) <= rate <= 1_000_000:
            return rate
    raise OptionError(f"fps must be a rate from 0.001 to 1000000, such as 25 or 30000/1001, not {fps!r}")


def _checked_size(size: tuple[int, int] | None) -> tuple[int, int] | None:
    match size:
        case None:
            return None
        case (numbers.Integral(), numbers.Integral()) if min(size) > 0:
            return int(size[0]), int(size[1])
    raise OptionError(f"size must be (width, height), both above 0, not {size!r}")


def _checked_depth(depth: int | None) -> int | None:
    if depth not in (None, 8, 10):
        raise OptionError(f"depth must be 8 or 10, not {depth!r}")
    return depth and int(depth)
