"""Writes frames as Y4M, raw YUV or PNG images, and streams as Annex B or into a container."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, TYPE_CHECKING

from bitskip.media import series, y4m
from bitskip.media.changes import Changes
from bitskip.media.formats import CONTAINERS, Packaging, check_holds, picture_format, stream_format
from bitskip.media.output import Destination, keep_partial, output_file, write_errors
from bitskip.media.planar import shape_of, with_equal_depths
from bitskip.media.rows import write_rows
from bitskip.picture.errors import MediaError, OptionError, notify

if TYPE_CHECKING:
    from bitskip.picture.frame import Frame


class FrameWriter:
    """Raw YUV, and the base of the others."""

    def __init__(self, destination: Destination, stack: ExitStack) -> None:
        self.count = 0
        self._destination = destination
        self._file: IO[bytes] = stack.enter_context(output_file(destination))

    def write(self, frame: Frame) -> None:
        with write_errors(self._destination):
            self._put(frame)
            self._file.flush()  # whoever reads a pipe is waiting for the whole frame
        self.count += 1

    def keep_partial(self) -> str | None:
        """After an error: saves what has been written under another name, if that is needed, and gives it."""
        return keep_partial(self._file, self._destination)

    def _put(self, frame: Frame) -> None:
        if frame._lent_planes and isinstance(self._file, io.BufferedWriter) and sys.byteorder == "little":
            self._file.flush()
            for lent in frame._lent_planes:
                write_rows(self._file.fileno(), lent)
            return
        import numpy as np

        for plane in frame.planes:
            self._file.write(np.ascontiguousarray(plane, plane.dtype.newbyteorder("<")).data.cast("B"))


class _Y4mWriter(FrameWriter):
    def _put(self, frame: Frame) -> None:
        if frame.unequal_depths and not self.count:
            notify(
                f"Y4M has one depth for all planes, so all are written at {frame.depth} bits; .yuv keeps them"
            )
        frame = y4m.writable(with_equal_depths(frame))
        shape = shape_of(frame)
        if not self.count:
            self._first, self._changes = shape, Changes("Y4M", keeps_times=False)
            self._file.write(y4m.header(frame))
        if shape != self._first:
            change = f"frame {self.count} is {shape}, after {self._first}"
            raise MediaError(f"{change}; Y4M cannot hold both, but .yuv can")
        self._changes.watch(frame)
        self._file.write(y4m.FRAME_LINE)
        super()._put(frame)


class _ImageWriter(FrameWriter):
    def _put(self, frame: Frame) -> None:
        if self.count:
            stem = os.path.splitext(str(self._destination))[0]
            raise OptionError(f"a PNG file holds one frame; write {stem}%04d.png, or give --frames 1")
        self._file.write(_png_of(frame))


class _SeriesWriter(FrameWriter):
    """Each image appears whole, as soon as it is written."""

    def __init__(self, pattern: str | os.PathLike[str], first: int) -> None:
        self.count, self._pattern, self._first = 0, pattern, first

    def write(self, frame: Frame) -> None:
        with output_file(series.numbered(self._pattern, self._first + self.count)) as file:
            file.write(_png_of(frame))
        self.count += 1

    def keep_partial(self) -> None:
        return None


def _png_of(frame: Frame) -> bytes:
    if frame.depth > 8:
        notify(f"PNG images are written with 8 bits a sample, not {frame.depth}")
    return series.png_of(frame)


@contextmanager
def frame_writer(destination: Destination, first: int = 0) -> Iterator[FrameWriter]:
    """`first` is the number of the first image of a series."""
    kind = picture_format(destination)  # a wrong suffix is refused before anything is opened
    if kind == "png" and isinstance(destination, str | os.PathLike) and series.is_pattern(destination):
        yield _SeriesWriter(destination, first)
        return
    with ExitStack() as stack:
        yield {"y4m": _Y4mWriter, "yuv": FrameWriter, "png": _ImageWriter}[kind](destination, stack)


@contextmanager
def stream_writer(
    destination: Destination, codec: str, packaging: Packaging | None = None
) -> Iterator[Callable[[bytes], None]]:
    """Gives a function that takes the stream's next bytes. `codec` is "h264", "abs" or "hevc"."""
    check_holds(destination, codec)
    with output_file(destination) as file:

        def write(data: bytes) -> None:
            with write_errors(destination):
                file.write(data)
                file.flush()

        if stream_format(destination) in CONTAINERS:
            from bitskip.media.containers.muxer import container_writer

            with container_writer(file, destination, codec, packaging or Packaging()) as mux:
                yield mux
        else:
            yield write
