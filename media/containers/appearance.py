"""Gives decoded frames what their container says of them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from bitskip.media.containers.continuity import BROADCAST_FORMATS
from bitskip.media.containers.ratios import fraction
from bitskip.media.geometry import cropped
from bitskip.picture.frame import UNSPECIFIED, Display

if TYPE_CHECKING:
    from bitskip.media.containers.track import Track
    from bitskip.picture.frame import Frame

FULL_RANGE = 2  # AVCOL_RANGE_JPEG
CODES = ("matrix", "primaries", "transfer")


class Appearance:
    """The container's rate and aspect ratio outrank the stream's. Its colour tags fill the gaps."""

    def __init__(self, track: Track) -> None:
        context, presentation = track.video.codec_context, track.presentation
        self.turn, self._window, self._fps = presentation.turn, presentation.crop, track.fps
        self._size: tuple[int, int] | None = None
        self._aspect, self._tags = None, Display()
        self._filled: dict[Display, Display] = {}  # the latest
        if track.format in BROADCAST_FORMATS:  # what FFmpeg says of these is only how the stream starts
            return
        if track.codec == "h264":
            self._size = context.width, context.height
        stated = fraction(track.video.sample_aspect_ratio)
        self._aspect = stated if stated != fraction(context.sample_aspect_ratio) else None
        self._tags = Display(
            sample_aspect=stated,
            full_range=context.color_range == FULL_RANGE and not track.stated_display.full_range,
            matrix=context.colorspace or UNSPECIFIED,
            primaries=context.color_primaries or UNSPECIFIED,
            transfer=context.color_trc or UNSPECIFIED,
            chroma_location=presentation.chroma_location or 0,
            hdr=presentation.hdr,
        )

    def display_of(self, stated: Display) -> Display:
        if stated not in self._filled:
            self._filled = {stated: self._fill(stated)}
        return self._filled[stated]

    def _fill(self, display: Display) -> Display:
        tags = self._tags
        return replace(
            display,
            fps=self._fps or display.fps,
            sample_aspect=self._aspect or display.sample_aspect or tags.sample_aspect,
            full_range=display.full_range or tags.full_range,
            chroma_location=display.chroma_location or tags.chroma_location,
            hdr=display.hdr or tags.hdr,
            **{name: getattr(tags, name) for name in CODES if getattr(display, name) == UNSPECIFIED},
        )

    def cropped(self, frame: Frame) -> Frame:
        """Some cameras code whole macroblocks, and leave it to the track's size to crop the last of them."""
        size = frame.width, frame.height
        if (
            self._size
            and self._size != size
            and all(
                0 <= coded - wanted < 16 and coded % 16 == 0
                for coded, wanted in zip(size, self._size, strict=True)
            )
        ):
            frame = cropped(frame, (0, 0, *self._size))
        return cropped(frame, self._window) if self._window else frame
