"""Any frame of a file, packed on demand. Meanwhile one pass over the whole file finds its faults.

Damage is always concealed, since what lies behind it must be reached.
"""

from __future__ import annotations

import functools
import io
import os
import threading
from typing import IO, TYPE_CHECKING

from bitskip.decoder.codec import Observer, UnitReport
from bitskip.decoder.seeking import Seeker, index_of
from bitskip.inspection.headers import Record
from bitskip.inspection.survey import Survey
from bitskip.inspection.viewer.packing import ARRAYS, MAPS, SliceStore, as_json, packed_frame
from bitskip.inspection.viewer.page import Page, fault_record, row_of, side_of
from bitskip.media.scanning.index import NONE
from bitskip.media.scanning.order import MAX_REORDERING
from bitskip.media.stream import Stream
from bitskip.picture.errors import BitskipError, MediaError

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

KEPT_FRAMES = 8  # packed, so that stepping back and forth does not decode from a key frame each time


class _Tracer(Observer):
    wants_units = True

    def __init__(self) -> None:
        self.first = 0  # earlier frames are decoded only for those that are predicted from them
        self.slices = SliceStore()

    def traces(self, frame: int | None) -> bool:
        return frame is not None and frame >= self.first

    def unit(self, report: UnitReport) -> None:
        self.slices.add(report)
        report.trace.clear()


class Library:
    """Frames go by their position in output order. Any thread may call it."""

    def __init__(self, path: str | IO[bytes], track: int | None, tool: Tool | None = None) -> None:
        if not isinstance(path, str) or (os.path.exists(path) and not os.path.isfile(path)):
            raise MediaError("--serve reads its file in any order, so it cannot take a pipe")
        self._title = os.path.basename(path)
        self._streams = [Stream(path, track, True, stays_open=True) for _ in range(3)]
        traced, played, scanned = self._streams
        keywords = {"conceal": True, "tool": tool}
        self._index = index_of(traced, keywords)
        self._tracer, self._lock = _Tracer(), threading.Lock()
        self._traced = Seeker(traced, self._index, keywords | {"blocks": ARRAYS, "_observer": self._tracer})
        self._played = Seeker(played, self._index, keywords | {"blocks": MAPS})
        self._whole_frame = functools.lru_cache(KEPT_FRAMES)(self._packed_whole)

        self._survey = Survey()
        self._survey.tool = tool
        self._has_headers, self._is_closed = threading.Event(), False
        self._side: Record = {}
        self._pass = threading.Thread(target=self._scan, args=[scanned], daemon=True)
        self._pass.start()
        self._has_headers.wait()
        if not self._side:
            self.close()
            raise self._survey.error or BitskipError("the stream could not be decoded")

    def __len__(self) -> int:
        return len(self._index.frames)

    def page(self) -> bytes:
        rows = [{"number": self._index.numbers[picture]} for picture in self._index.frames]
        file = io.BytesIO()
        Page(file, is_served=True).finish([self._side], rows, [])
        return file.getvalue()

    def frame(self, position: int, is_light: bool) -> bytes:
        """A light one has maps and the picture alone, which is quick enough for playback."""
        with self._lock:
            return (
                packed_frame(self._played.frame(position), (), 0) if is_light else self._whole_frame(position)
            )

    def findings(self, frames_known: int, faults_known: int) -> bytes:
        """What the pass has found beyond that."""
        survey, is_done = self._survey, not self._pass.is_alive()
        frames = survey.frames[frames_known:]
        faults: list[BitskipError] = [*survey.faults, *([survey.error] if is_done and survey.error else [])]
        rows = [[self._position_at(one.offset), row_of(one) | {"count": one.order_count}] for one in frames]
        return as_json(
            {"rows": rows, "faults": list(map(self._placed, faults[faults_known:])), "isDone": is_done}
        )

    def close(self) -> None:
        self._is_closed = True
        self._pass.join()
        with self._lock:
            self._traced.close()
            self._played.close()
            for stream in self._streams:
                stream.close()

    def _packed_whole(self, position: int) -> bytes:
        index, tracer = self._index, self._tracer
        # Those that are shown next may be decoded first.
        tracer.first = min(
            index.numbers[one] for one in index.frames[position : position + MAX_REORDERING + 1]
        )
        tracer.slices.drop_before(tracer.first)
        frame = self._traced.frame(position)
        assert frame.coding
        slices = tracer.slices.take(frame.coding.index)
        if not slices:  # it was decoded on the way to another, before it was wanted
            self._traced.close()
            frame = self._traced.frame(position)
            slices = tracer.slices.take(frame.coding.index) if frame.coding else []
        return packed_frame(frame, slices)

    def _scan(self, stream: Stream) -> None:
        try:
            for _ in self._survey.output(stream, conceal=True):
                self._side = self._side or side_of(self._title, self._survey)
                self._has_headers.set()
                if self._is_closed:
                    break
        finally:
            self._has_headers.set()

    def _position_at(self, offset: int) -> int | None:
        picture = self._index.picture_at(offset)
        return None if picture == NONE or self._index.ranks[picture] == NONE else self._index.ranks[picture]

    def _placed(self, fault: BitskipError) -> Record:
        """At the frame that holds its byte, or at the next that is shown."""
        index, byte, frame = self._index, getattr(fault, "byte", None), getattr(fault, "frame", None)
        if byte is None:
            picture = len(index.ranks) if frame is None else frame
        else:
            picture = max(index.picture_from(byte + 1) - (frame is not None), 0)
        shown = next((one for one in range(picture, len(index.ranks)) if index.ranks[one] != NONE), None)
        position = len(self) - 1 if shown is None else index.ranks[shown]
        return fault_record(fault, position, shown == picture and frame is not None)
