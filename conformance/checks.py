"""The checks of `verify`. Each is shown the decoded frames one at a time, then asked for its result."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace

from bitskip.conformance.compare import first_difference
from bitskip.conformance.metrics import PlaneMeans, frame_psnr, frame_ssim
from bitskip.conformance.report import Check, Finding
from bitskip.conformance.words import counted
from bitskip.decoder.codec import Observer
from bitskip.media import raw
from bitskip.media.arrays import Picture, frames_of, with_even_size
from bitskip.media.clip import at_depth, read
from bitskip.media.input import Source
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.frame import Frame

MAX_FINDINGS = 20  # of one check; the rest are only counted


class Tally:
    """Counts the frames that a check saw and the faults that it found."""

    def __init__(self) -> None:
        self.frames = 0
        self.faults = 0
        self._findings: list[Finding] = []

    def note(self, finding: Finding, always: bool = False) -> None:
        self.faults += 1
        if always or len(self._findings) < MAX_FINDINGS:
            self._findings.append(finding)

    def verdict(self, whole: bool, passed: str) -> Check:
        """`whole` says whether decoding reached the end of the stream."""
        if self.faults:
            return Check("failed", counted(self.faults, "fault"), tuple(self._findings))
        if not whole:
            return Check("skipped", f"decoding stopped after {counted(self.frames, 'frame')}")
        return Check("passed", passed)


class SyntaxCheck(Tally, Observer):
    """What the decoder says of syntax and level limits."""

    def __init__(self, strict: bool) -> None:
        super().__init__()
        self._strict = strict
        self._warnings: list[Finding] = []
        self.features: list[str] = []
        self.whole = True
        self._unsupported: UnsupportedError | None = None

    def violation(self, error: StreamError) -> None:
        self.note(Finding.of(error))

    def excess(self, error: StreamError) -> None:
        if self._strict:
            self.violation(error)
        else:
            self._warnings.append(Finding.of(error))

    def feature(self, name: str) -> None:
        self.features.append(name)

    def stop(self, error: StreamError) -> None:
        self.whole = False
        if isinstance(error, UnsupportedError) and not self.faults:
            self._unsupported = error
        else:
            self.note(Finding.of(error), always=True)

    def result(self) -> Check:
        if self._unsupported:
            return Check("skipped", "the stream is not supported", (Finding.of(self._unsupported),))
        passed = "no breach of the syntax or of the level's limits"
        if self._warnings:
            passed = f"with {counted(len(self._warnings), 'warning')}, which --strict makes a fault"
        return replace(self.verdict(self.whole, passed), warnings=tuple(self._warnings))


class ChecksumCheck(Tally):
    def __init__(self) -> None:
        super().__init__()
        self._checked = 0

    def add(self, frame: Frame) -> None:
        assert frame.coding
        self.frames += 1
        self._checked += frame.coding.checksum_matches is not None
        if frame.coding.checksum_matches is False:
            reason = "the picture does not match its checksum"
            self.note(Finding(reason, frame.coding.index, byte=frame.coding.offset))

    def result(self, whole: bool) -> Check:
        if whole and not self._checked:
            return Check("skipped", "the stream has none")
        return self.verdict(
            whole, f"{self._checked:,} of {counted(self.frames, 'frame')} have one, and match"
        )


class FFmpegCheck(Tally):
    """Stops at the first picture that differs, since those predicted from it differ too.

    A difference proves nothing once the stream has used one of the `features` that FFmpeg gets wrong.
    """

    def __init__(self, chunks: Iterator[bytes], features: list[str]) -> None:
        super().__init__()
        self._chunks: Iterator[bytes] | None = chunks
        self._features = features
        self._excuse = ""
        self._theirs: Iterator[Frame] = iter(())

    def add(self, frame: Frame, codec: str) -> None:
        if self.faults:
            return
        if self._chunks:
            from bitskip.conformance.judge import ffmpeg_frames

            self._theirs, self._chunks = ffmpeg_frames(self._chunks, codec), None
        assert frame.coding
        self.frames += 1
        theirs = next(self._theirs, None)
        if theirs is None:
            self._disagree(Finding("FFmpeg gives no such picture", frame.coding.index))
        elif difference := first_difference(frame, theirs, "FFmpeg's picture"):
            self._disagree(Finding(difference.text, frame.coding.index, difference.macroblock))

    def result(self, whole: bool) -> Check:
        if whole and (extra := sum(1 for _ in self._theirs)):
            self._disagree(
                Finding(f"FFmpeg gives {counted(self.frames + extra, 'picture')}, not {self.frames}")
            )
        if self._excuse:
            return Check("skipped", f"FFmpeg cannot judge a stream with {self._excuse}")
        return self.verdict(whole, f"the same pictures in {counted(self.frames, 'frame')}")

    def _disagree(self, finding: Finding) -> None:
        self.note(finding)
        self._excuse = " and ".join(self._features)
        self._theirs = iter(())  # or the rest of the stream would be kept for it


class SourceCheck(Tally):
    """Measures the frames against those they were coded from. The source may be longer, but not shorter."""

    def __init__(self, source: Source | Iterable[Picture] | None) -> None:
        super().__init__()
        self.psnr, self.ssim = PlaneMeans(), PlaneMeans()
        self._source = source
        self._originals: Iterator[Frame] | None = None

    def add(self, frame: Frame) -> None:
        if self._source is None or self.faults:
            return
        self._originals = self._originals or _open_source(self._source, frame)
        original = next(self._originals, None)
        if original is None:
            self.note(Finding(f"the source has only {counted(self.frames, 'frame')}", self.frames))
            return
        original = at_depth(with_even_size(original), frame.depth)
        if original.y.shape != frame.y.shape:
            sizes = f"{frame.width}x{frame.height}, but the source is {original.width}x{original.height}"
            self.note(Finding(f"the picture is {sizes}", self.frames))
            return
        self.psnr.add(frame_psnr(frame, original))
        self.ssim.add(frame_ssim(frame, original))
        self.frames += 1

    def result(self, whole: bool) -> Check:
        if self._source is None:
            return Check("skipped", "none was given")
        longer = self._originals is not None and next(self._originals, None) is not None
        return self.verdict(
            whole, f"measured {counted(self.frames, 'frame')}{'; the source has more' * longer}"
        )


def _open_source(source: Source | Iterable[Picture], first: Frame) -> Iterator[Frame]:
    """Raw YUV is taken to be like the stream, unless its name gives a size."""
    if isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(raw.SUFFIXES):
        size = raw.size_in(os.path.basename(source)) or (first.width, first.height)
        return read(source, size=size, depth=8 if first.depth == 8 else 10)
    return frames_of(source)
