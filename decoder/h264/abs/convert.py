"""Rewrites an ABS stream as standard H.264 with the same pictures."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.abs.prefix import why_not_convertible
from bitskip.bitstream.h264.abs.rewriter import Rewriter
from bitskip.bitstream.nal import LONG_START_CODE, NalUnit, units_in
from bitskip.decoder.codec import Settings
from bitskip.decoder.detection import codec_of
from bitskip.decoder.h264.picture_job import PictureJob
from bitskip.decoder.h264.stream import H264Decoder
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.tool import check_tool

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from bitskip.decoder.job import Job
    from bitskip.picture.tool import Tool


class _Converter(H264Decoder):
    """Only the samples tell which modes ABS left out, so it decodes. That also finds any damage."""

    def __init__(self, tool: Tool | None) -> None:
        super().__init__(Settings(tool=tool))
        self._waiting: deque[NalUnit] = deque()
        self._slices: dict[int, bytes] = {}  # the decoded ABS slices in the standard syntax, by offset

    def submit(self, job: Job) -> None:
        assert isinstance(job, PictureJob)
        for coded in job.slices:
            coded.rewriter = Rewriter() if job.sequence.sps.is_abs and not coded.lists else None
        super().submit(job)
        for coded in job.slices if job.sequence.sps.is_abs and job.frame else ():
            self._slices[coded.unit.offset] = coded.rewriter.finish() if coded.rewriter else coded.unit.data

    def convert(self, stream: Iterable[NalUnit]) -> Iterator[bytes]:
        for unit in stream:
            if not self._sets.has_abs and self._assembler.picture_count == 0 and codec_of(unit) == "hevc":
                break
            self._waiting.append(unit)
            _discard(self.feed(unit))
            if self._sets.latest_sps and (reason := why_not_convertible(self._sets.latest_sps)):
                raise UnsupportedError(reason)
            yield from self._ready_units()
        if not self._sets.has_abs:
            raise StreamError("this is not an ABS stream, so there is nothing to convert")
        _discard(self.finish())
        yield from self._ready_units()

    def _ready_units(self) -> Iterator[bytes]:
        """Leaves out ABS slices that are not decoded: redundant ones, and those before a place to start."""
        job = self._assembler.job
        while self._waiting and not (job and self._waiting[0].offset >= job.offset):
            data, offset, _ = self._waiting.popleft()
            if offset in self._slices or units.is_abs_sps(data):
                yield LONG_START_CODE + units.as_standard(self._slices.pop(offset, data))
            elif units.unit_type(data) not in units.ABS_SLICES:
                yield LONG_START_CODE + data


def _discard(frames: Iterable[object]) -> None:
    for _ in frames:
        pass


def convert(chunks: Iterable[bytes], tool: Tool | None = None) -> Iterator[bytes]:
    """Takes a stream in chunks of any size, and gives its NAL units, framed, in constant memory."""
    if tool is not None:
        check_tool(tool)
    return _Converter(tool).convert(units_in(chunks))
