"""Reads the frames of any file of pictures, one at a time."""

from __future__ import annotations

import itertools
import numbers
import os
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from bitskip.media import raw, series, signatures, y4m
from bitskip.media.input import Input, Source
from bitskip.media.planar import Layout, at_depth
from bitskip.media.reader import Reader, checked_track, refuse_track
from bitskip.picture.errors import MediaError, OptionError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.media.containers.track import Track


class Clip(Reader[Frame]):
    """An iterator over a file's frames. It closes the file at the end, or when used in a `with` block.

    `_like` is not public. With it, frames keep their chroma format and depth, and raw YUV is taken to be like
    it where its name does not tell: so a source is read that a stream is compared with.
    """

    frame_count: int | None  # as far as the file's length or index tells

    def __init__(
        self,
        source: Source,
        size: tuple[int, int] | None = None,
        fps: Fraction | float | str | None = None,
        depth: int | None = None,
        track: int | None = None,
        _like: Layout | None = None,
    ) -> None:
        self._size, self._fps, self._depth = _checked_size(size), checked_fps(fps), _checked_depth(depth)
        self._number, self._like = checked_track(track), _like
        self.source = source
        self.track: Track | None = None  # of a container
        self.images = series.images_of(source) or []
        super().__init__(self.images[0] if self.images else source)

    def skip(self, count: int) -> None:
        """Passes over the first frames. Where an index allows it, FFmpeg starts at a later key frame."""
        track = self.track
        may_leap = not self._fps and self.input.can_rewind
        if count and track and may_leap and isinstance(self.source, str | os.PathLike):
            from bitskip.media.scanning.indexer import leap_towards

            if (time := leap_towards(count, track, self.source)) is not None:
                self._items = itertools.dropwhile(lambda frame: (frame.time or 0) < time, self._items)
                return
        next(itertools.islice(self, count, count), None)

    def _open(self, source: Input, resources: ExitStack) -> Iterator[Frame]:
        as_stored = self._like is not None
        if self.images:
            self.frame_count = len(self.images)
            return _series_frames(self.images, str(self.source), as_stored)
        is_named_raw = self._size or source.name.lower().endswith(raw.SUFFIXES)
        if source.peek(len(y4m.SIGNATURE)) == y4m.SIGNATURE:
            layout, display = y4m.read_header(source, as_stored)
            frames, frame_bytes = y4m.read_frames(source, layout, display, as_stored), len(y4m.FRAME_LINE)
        elif is_named_raw and not signatures.is_container(source):
            layout, display = raw.describe(source, self._size, self._depth, self._like)
            frames, frame_bytes = raw.read_frames(source, layout, display, as_stored), 0
        else:
            return self._open_foreign(source, resources)
        refuse_track(source, self._number)
        layout.announce_conversion(source.name, as_stored)
        frame_bytes += layout.frame_bytes
        self.frame_count = (source.size - source.tell()) // frame_bytes if source.size else None
        return frames

    def _open_foreign(self, source: Input, resources: ExitStack) -> Iterator[Frame]:
        if signatures.is_abs(source):
            raise MediaError(f"{source.name} is an ABS stream; `decode` gives its pictures")

        from bitskip.media.containers import foreign
        from bitskip.media.containers.track import Track

        self.track = Track(source, self._number)
        resources.callback(self.track.close)
        self.frame_count = self.track.frame_count
        return foreign.read_frames(self.track, self._like is not None)

    def _finished(self, frame: Frame) -> Frame:
        if self._size and self._size != (frame.width, frame.height):
            raise OptionError(
                f"{self.input.name} is {frame.width}x{frame.height}, not {self._size[0]}x{self._size[1]}; "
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
    track: int | None = None,
) -> Clip:
    """The frames of a Y4M or raw YUV file, of any video or image that FFmpeg reads, or of a series of images.

    `size` is (width, height) of raw YUV. `fps` replaces the file's rate and times. `depth` is that of raw
    YUV; other input is converted to it. `track` counts a container's video tracks from 0.
    """
    return Clip(source, size, fps, depth, track)


def _series_frames(paths: list[str], name: str, as_stored: bool) -> Iterator[Frame]:
    """The first picture of each file. Notices name the series, so that each is given once."""
    from bitskip.media.containers import foreign
    from bitskip.media.containers.track import Track

    for path in paths:
        with ExitStack() as resources:
            resources.callback((source := Input(path)).close)
            resources.callback((track := Track(source)).close)
            frame = next(foreign.read_frames(track, as_stored, name), None)
        if frame is None:
            raise MediaError(f"{path} has no picture")
        yield replace(frame, display=replace(frame.display, fps=None), time=None)


def at_rate(frame: Frame, fps: Fraction | None) -> Frame:
    return replace(frame, display=replace(frame.display, fps=fps), time=None) if fps else frame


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
