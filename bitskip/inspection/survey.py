"""Decodes a stream, and notes its headers and its frames on the way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

from bitskip.decoder.codec import Observer, UnitReport
from bitskip.decoder.stream import Decoder
from bitskip.decoding import frames_in
from bitskip.inspection.headers import Headers, Record
from bitskip.inspection.selection import EVERYTHING, Selection
from bitskip.media.stream import Stream
from bitskip.picture.errors import BitskipError, MediaError, StreamError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

MAX_FAULTS = 10_000  # that are kept


@dataclass(slots=True)
class FrameFacts:
    """A row of the table of frames."""

    index: int  # in decoding order
    position: int  # in output order; -1 until the frame is output
    kind: str
    is_idr: bool
    order_count: int
    qp: int
    slices: int
    offset: int
    bytes: int
    width: int
    height: int
    concealed: int

    @classmethod
    def of(cls, frame: Frame) -> FrameFacts:
        coding = frame.coding
        assert coding
        return cls(
            index=coding.index,
            position=-1,
            kind=coding.kind,
            is_idr=bool(coding.is_idr),
            order_count=coding.order_count,
            qp=coding.qp,
            slices=coding.slices,
            offset=coding.offset,
            bytes=coding.size,
            width=frame.width,
            height=frame.height,
            concealed=len(coding.concealed),
        )

    def as_record(self) -> Record:
        return {name: getattr(self, name) for name in self.__slots__}


class BlockWriter(Protocol):
    """Is given frames in decoding order, so that no block data has to wait for its turn in memory."""

    arrays: Iterable[str]  # what it needs of BlockData

    def add(self, frame: Frame, facts: FrameFacts) -> None: ...

    def finish(self) -> None: ...


class Survey(Observer):
    """Frames are numbered in decoding order, as in errors and block data."""

    wants_units = True

    def __init__(self, chosen: Selection = EVERYTHING, macroblocks: Selection = EVERYTHING) -> None:
        self.chosen = chosen
        self.macroblocks = None if macroblocks == EVERYTHING else macroblocks
        self.trace_readers: list[Callable[[UnitReport], None]] = []  # nothing is traced without one
        self.writers: list[BlockWriter] = []
        self.damage_reader: Callable[[Frame, FrameFacts], None] | None = None  # of the frame with `error`
        self.faults: list[StreamError] = []  # that did not stop decoding
        self.frames: list[FrameFacts] = []  # the chosen ones, in decoding order
        self.headers = Headers()
        self.error: BitskipError | None = None
        self.reached_end = False
        self.met_macroblock = False  # of the chosen ones
        self.codec: str | None = None
        self.tool: Tool | None = None  # that the stream may need
        self._stream: Stream | None = None
        self._first: Frame | None = None
        self._latest = -1  # the last picture to be decoded
        self._waiting: dict[int, FrameFacts] = {}  # for their place in output order
        self._units: Counter[str] = Counter()

    def run(self, stream: Stream, conceal: bool, advance: Callable[[], None]) -> None:
        """A fault in the stream ends it, and is kept in `error`."""
        for _ in self.output(stream, conceal):
            advance()

    def output(self, stream: Stream, conceal: bool) -> Generator[Frame]:
        """As `run`, and gives the frames in output order, without block data."""
        blocks = {name for writer in self.writers for name in writer.arrays}
        self.wants_damaged = self.damage_reader is not None
        self._stream = stream
        decoder = Decoder(blocks=blocks, conceal=conceal, tool=self.tool, _observer=self)
        try:
            with closing(frames_in(stream, decoder)) as frames:
                for position, frame in enumerate(frames):
                    if frame.coding and (facts := self._waiting.pop(frame.coding.index, None)):
                        facts.position = position
                    self.codec = decoder.codec
                    yield frame
                    if self._is_done():
                        break
                else:
                    self.reached_end = True
            if not self.frames:
                self.error = BitskipError(self._why_no_frames())
        except (StreamError, MediaError) as error:
            self.error = error
        self.codec = decoder.codec

    def traces(self, frame: int | None) -> bool:
        return bool(self.trace_readers) and (
            self.chosen == EVERYTHING if frame is None else frame in self.chosen
        )

    def unit(self, report: UnitReport) -> None:
        self._units[report.name] += 1
        if report.frame is None and report.header:
            self.headers.add(report)
        if self.traces(report.frame):
            if self.macroblocks and not self.met_macroblock:
                self.met_macroblock = any(element.macroblock is not None for element in report.elements)
            for reader in tuple(self.trace_readers):  # one that has enough takes itself off the list
                reader(report)
        report.trace.clear()  # the decoder keeps a report for as long as it keeps its picture

    def wants_blocks(self, frame: int) -> bool:
        return bool(self.writers) and frame in self.chosen

    def decoded(self, frame: Frame) -> Frame:
        assert frame.coding and self._stream
        self._latest = frame.coding.index
        if self._latest in self.chosen and (shown := self._stream.shown(frame)):
            facts = FrameFacts.of(shown)
            for writer in tuple(self.writers):  # one that is full takes itself off the list
                writer.add(shown, facts)
            self.frames.append(facts)
            self._waiting[facts.index] = facts
            self._first = self._first or replace(shown, blocks=None)
        return replace(frame, blocks=None) if frame.blocks else frame

    def damaged(self, frame: Frame) -> None:
        assert frame.coding and self._stream
        if self.damage_reader and frame.coding.index in self.chosen and frame.blocks:
            shown = self._stream.shown(frame) or frame
            self._first = self._first or replace(shown, blocks=None)
            self.damage_reader(shown, FrameFacts.of(shown))

    def violation(self, error: StreamError) -> None:
        if len(self.faults) < MAX_FAULTS:
            self.faults.append(error.with_traceback(None))

    def excess(self, error: StreamError) -> None:
        """Too common to be worth a mark."""

    def summary(self) -> Record:
        """The format is that of the first frame; counts and rates are over the frames that were seen."""
        first, size = self._first, sum(frame.bytes for frame in self.frames)
        kinds = Counter(frame.kind for frame in self.frames)
        fps = first.display.fps if first else None
        profile, level = self.headers.profile_and_level()
        return {
            "codec": self.codec,
            "profile": profile,
            "level": level,
            "width": first and first.width,
            "height": first and first.height,
            "depth": first and first.depth,
            "fps": f"{fps.numerator}/{fps.denominator}" if fps else None,
            "frames": len(self.frames),
            "frame_types": {kind: kinds[kind] for kind in "IPB" if kinds[kind]},
            "slice_bytes": size,
            "kbps": float(8 * size * fps / len(self.frames) / 1000) if fps and self.frames else None,
            "units": dict(self._units),
            "whole": self.reached_end and self.chosen == EVERYTHING,
        }

    def _is_done(self) -> bool:
        return self._latest >= self.chosen.last and not self._waiting

    def _why_no_frames(self) -> str:
        if self._latest < self.chosen.first:
            return f"none of the chosen frames is in the stream, whose last is frame {self._latest}"
        return (
            "none of the chosen frames is shown: they precede the stream's start, or the container hides them"
        )
