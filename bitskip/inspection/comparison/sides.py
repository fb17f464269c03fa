"""One of the two things that are compared: a stream that Bitskip decodes, or any other pictures."""

from __future__ import annotations

import io
import itertools
import os
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import IO, TYPE_CHECKING

from bitskip.inspection.printing import format_line
from bitskip.inspection.survey import Survey
from bitskip.media import raw, y4m
from bitskip.media.clip import Clip
from bitskip.media.planar import Layout, shape_of
from bitskip.media.stream import Stream
from bitskip.picture.errors import BitskipError, MediaError, UnsupportedError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

ANY_LAYOUT = Layout(16, 16)  # makes a Clip give its frames as they are stored


class Side:
    def __init__(
        self, label: str, source: str | IO[bytes], track: int | None, conceal: bool, tool: Tool | None
    ) -> None:
        self.label, self.name = label, source if isinstance(source, str) else "standard input"
        self._source, self._track, self._conceal = source, track, conceal
        self.is_raw = self.name.lower().endswith(raw.SUFFIXES)
        self.stream = None if self.is_raw else _stream_of(source, track, conceal)
        self.survey = Survey()  # which stays empty unless it is a stream
        self.survey.tool = tool
        self.first: Frame | None = None
        self.count = 0
        self.error: BitskipError | None = None
        self._frames: Generator[Frame] | None = None

    def open(self, size: tuple[int, int] | None, depth: int | None, like: Frame | None) -> None:
        """Reads the first frame. Raw YUV is taken to be `like` the other side, unless told otherwise."""
        if self.stream:
            self._frames = self.survey.output(self.stream, self._conceal)
        elif self.is_raw:
            layout = Layout.of(like) if like else None
            if not layout and (known := size or raw.size_in(os.path.basename(self.name))):
                layout = Layout(*known)
            self._frames = self._until_error(Clip(self._source, size, depth=depth, _like=layout))
        else:
            self._frames = self._until_error(Clip(self._source, track=self._track, _like=ANY_LAYOUT))
        self.first = next(self._frames, None)

    def __iter__(self) -> Iterator[Frame]:
        for frame in itertools.chain([self.first] if self.first else [], self._frames or ()):
            self.count += 1
            yield frame
        self.error = self.error or self.survey.error
        if not self.count and not self.error:
            self.error = MediaError("it has no pictures")

    @property
    def format(self) -> str:
        if self.stream:
            return format_line(self.survey.summary())
        return shape_of(self.first) if self.first else ""

    @property
    def concealed_frames(self) -> int:
        return sum(bool(facts.concealed) for facts in self.survey.frames)

    def close(self) -> None:
        if self._frames:
            self._frames.close()
        if self.stream:
            self.stream.close()

    def _until_error(self, clip: Clip) -> Generator[Frame]:
        with clip:
            try:
                yield from clip
            except MediaError as error:
                self.error = error


def _stream_of(source: str | IO[bytes], track: int | None, conceal: bool) -> Stream | None:
    """None for what only `read` can open. That then says what is wrong with a file that neither can."""
    if isinstance(source, io.BufferedReader):  # which can be tried only once
        return None if source.peek(1).startswith(y4m.SIGNATURE[:1]) else Stream(source, track, conceal)
    with suppress(MediaError, UnsupportedError):
        return Stream(source, track, conceal)
    return None
