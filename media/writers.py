"""Writes frames as Y4M or raw YUV, and streams as Annex B or MP4."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import IO

import numpy as np

from bitskip.media import y4m
from bitskip.media.formats import check_holds, picture_format, stream_format
from bitskip.media.output import Destination, output_file, write_errors
from bitskip.picture.errors import MediaError
from bitskip.picture.frame import Frame


class FrameWriter:
    def __init__(self, file: IO[bytes], destination: Destination) -> None:
        self.file = file
        self.count = 0
        self._destination = destination
        self._is_y4m = picture_format(destination) == "y4m"
        self._first = ""

    def write(self, frame: Frame) -> None:
        with write_errors(self._destination):
            if self._is_y4m:
                self._start_y4m_frame(frame)
            for plane in frame.planes:
                self.file.write(np.ascontiguousarray(plane, plane.dtype.newbyteorder("<")).data.cast("B"))
            self.file.flush()  # whoever reads a pipe is waiting for the whole frame
        self.count += 1

    def _start_y4m_frame(self, frame: Frame) -> None:
        shape = f"{frame.width}x{frame.height} at {frame.depth} bits"
        if not self._first:
            self._first = shape
            self.file.write(y4m.header(frame))
        if shape != self._first:
            raise MediaError(
                f"frame {self.count} is {shape}, after {self._first}; Y4M cannot hold both, but .yuv can"
            )
        self.file.write(y4m.FRAME_LINE)


@contextmanager
def frame_writer(destination: Destination) -> Iterator[FrameWriter]:
    picture_format(destination)  # a wrong suffix is refused before anything is opened
    with output_file(destination) as file:
        yield FrameWriter(file, destination)


@contextmanager
def stream_writer(
    destination: Destination, codec: str, fps: Fraction | None = None
) -> Iterator[Callable[[bytes], None]]:
    """Gives a function that takes the stream's next bytes. `codec` is "h264", "abs" or "hevc".

    An MP4 gets the frame rate `fps`, or else that of the stream.
    """
    check_holds(destination, codec)
    with output_file(destination) as file:

        def write(data: bytes) -> None:
            with write_errors(destination):
                file.write(data)
                file.flush()

        if stream_format(destination) == "mp4":
            from bitskip.media.mp4 import mp4_writer

            with mp4_writer(file, destination, codec, fps) as mux:
                yield mux
        else:
            yield write
