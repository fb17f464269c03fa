"""x264 and x265, as PyAV has them, on one thread."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.picture.errors import BitskipError
from bitskip.picture.frame import DEFAULT_FPS, Frame
from bitskip.studies.encoders.base import StudyEncoder

if TYPE_CHECKING:
    import av

# Each with the suffix of its streams, and the parameters that keep it quiet and on one thread.
LIBRARIES = {
    "x264": (".264", []),
    "x265": (".265", ["log-level=error", "pools=none", "frame-threads=1"]),
}
KEYS = ("encoder", "preset", "tune", "profile", "params")


class LibraryEncoder(StudyEncoder):
    def __init__(self, options: dict[str, Any], folder: Path) -> None:
        super().__init__(options, folder)
        self._name = options["encoder"]
        self.stream = self.stream.with_suffix(LIBRARIES[self._name][0])

    @classmethod
    def identity(cls, options: dict[str, Any]) -> object:
        import av

        return options | {"PyAV": [av.__version__, av.ffmpeg_version_info]}

    def encode(self, frames: Iterator[Frame]) -> float:
        first = next(frames)
        start = time.process_time()
        context = self._open(first)
        seconds = time.process_time() - start
        pictures = map(_as_picture, itertools.chain([first], frames), itertools.count())
        with self.stream.open("wb") as file:
            for picture in itertools.chain(pictures, [None]):
                start = time.process_time()
                packets = context.encode(picture)
                seconds += time.process_time() - start
                file.writelines(map(bytes, packets))
        return seconds

    def _open(self, first: Frame) -> Any:
        import av

        context: Any = av.CodecContext.create(f"lib{self._name}", "w")
        context.width, context.height, context.pix_fmt = first.width, first.height, _pixel_format(first)
        context.framerate = first.display.fps or DEFAULT_FPS
        context.time_base, context.thread_count = 1 / context.framerate, 1
        settings = {
            key: str(value) for key, value in self.options.items() if key not in ("encoder", "params")
        }
        params = ":".join(filter(None, [*LIBRARIES[self._name][1], self.options.get("params")]))
        context.options = settings | {f"{self._name}-params": params}
        # FFmpeg only warns of a parameter that it cannot use, and the figures would be those of the defaults.
        level, failure = av.logging.get_level(), None
        av.logging.set_level(av.logging.WARNING)
        av.logging.set_skip_repeated(False)
        with av.logging.Capture() as log:
            try:
                context.open()
            except av.FFmpegError as error:
                failure = error.strerror
        av.logging.set_level(level)
        messages = [text.strip() for _, _, text in log]
        if failure or any(text.startswith(("Error", "Unknown", "Invalid")) for text in messages):
            raise BitskipError(f"{self._name} refuses its settings: {' '.join(messages) or failure}")
        return context


def _pixel_format(frame: Frame) -> str:
    return "yuv420p" if frame.depth == 8 else f"yuv420p{frame.depth}le"


def _as_picture(frame: Frame, index: int) -> av.VideoFrame:
    import av

    picture = av.VideoFrame(frame.width, frame.height, _pixel_format(frame))
    for plane, samples in zip(picture.planes, frame.planes, strict=True):
        rows = np.frombuffer(memoryview(plane), samples.dtype).reshape(plane.height, -1)
        rows[:, : plane.width] = samples
    picture.pts = index
    return picture
