"""An Annex B stream in chunks, from a plain file or out of a container."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace

from bitskip.media import signatures, y4m
from bitskip.media.input import Input, Source
from bitskip.media.reader import Reader
from bitskip.picture.errors import MediaError, UnsupportedError
from bitskip.picture.frame import Display, Frame

CHUNK_SIZE = 1 << 16
CODECS = ("h264", "hevc")


class Stream(Reader[bytes]):
    """Offsets in a stream from a container count its bytes once they are taken out."""

    def __init__(self, source: Source) -> None:
        self.position = 0  # bytes given so far
        self._timing: Display | None = None  # a container's
        self._edits: list[int] = []  # the offsets at which pictures start and stop being hidden, in turn
        super().__init__(source)

    @property
    def size(self) -> int | None:
        """Of the file, in bytes; None for a pipe."""
        return self._input.size

    def shown(self, frame: Frame) -> Frame | None:
        """A frame of this stream with the container's timing, or None if the container hides it."""
        if not self._timing:
            return frame
        if frame.coding and bisect(self._edits, frame.coding.offset) % 2:
            return None
        fps = self._timing.fps or frame.display.fps
        aspect = self._timing.sample_aspect or frame.display.sample_aspect
        return replace(frame, display=replace(frame.display, fps=fps, sample_aspect=aspect))

    def _finished(self, item: bytes) -> bytes:
        self.position += len(item)
        return item

    def _open(self, source: Input, resources: ExitStack) -> Iterator[bytes]:
        if source.peek(len(y4m.SIGNATURE)) == y4m.SIGNATURE:
            raise MediaError(
                f"{source.name} holds uncompressed Y4M pictures, not an H.264, ABS or HEVC stream"
            )
        if signatures.is_annex_b(source):
            return _chunks(source)

        from bitskip.media import container

        is_container = signatures.is_container(source)
        try:
            opened, video = resources.enter_context(container.open_video(source))
        except container.UnknownFormat:
            if is_container:
                raise
            if source.rewound() and signatures.has_parameter_set(source, signatures.LONG_SEARCH):
                return _chunks(source)
            raise MediaError(f"{source.name} is not an H.264, ABS or HEVC stream") from None
        codec = video.codec_context.codec.canonical_name
        if codec not in CODECS:
            raise UnsupportedError(
                f"{source.name} holds {codec} pictures; only H.264, ABS and HEVC are decoded"
            )
        if opened.format.name not in CODECS:
            self._timing = container.timing(opened, video)
        return self._noting_edits(container.annex_b(source, opened, video))

    def _noting_edits(self, packets: Iterator[tuple[bytes, bool]]) -> Iterator[bytes]:
        for data, hidden in packets:
            if hidden != len(self._edits) % 2:
                self._edits.append(self.position)
            yield data


def _chunks(source: Input) -> Iterator[bytes]:
    while chunk := source.read(CHUNK_SIZE):
        yield chunk
