"""Notices for what a clip changes half way, and an output states only once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.picture.errors import notify
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from bitskip.picture.frame import Frame

STATED_ONCE = {
    "sample_aspect": "aspect ratio",
    "full_range": "range",
    "matrix": "colour matrix",
    "primaries": "colour primaries",
    "transfer": "transfer function",
    "chroma_location": "chroma siting",
    "hdr": "HDR metadata",
}
TOLERATED_DRIFT = 1.5  # frames


class Changes:
    """`output` names what is written. Each kind of change is told once."""

    def __init__(self, output: str, keeps_times: bool) -> None:
        self._output, self._minds_times = output, not keeps_times
        self._first: Frame | None = None
        self._count = 0
        self._untold = dict(STATED_ONCE)

    def watch(self, frame: Frame) -> Frame:
        first = self._first = self._first or frame
        if frame.display != first.display:
            changed = [
                name for name in self._untold if getattr(frame.display, name) != getattr(first.display, name)
            ]
            if what := " and ".join(self._untold.pop(name) for name in changed):
                notify(f"frame {self._count} changes the {what}; {self._output} keeps the first frame's")
        if self._minds_times and frame.time is not None and first.time is not None:
            fps = first.display.fps or DEFAULT_FPS
            if abs((frame.time - first.time) * fps - self._count) > TOLERATED_DRIFT:
                self._minds_times = False
                notify(
                    f"the frame rate varies, and {self._output} has a fixed one, {float(fps):.4g} a second; "
                    "MP4, MOV, MKV and TS keep each frame's time"
                )
        self._count += 1
        return frame
