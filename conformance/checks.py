"""The checks of `verify`. Each is shown the decoded frames one at a time, then asked for its result."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from bitskip.conformance.compare import first_difference
from bitskip.conformance.report import Check, Finding
from bitskip.conformance.words import counted
from bitskip.decoder.codec import Observer
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.frame import Coding, Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

MAX_UNPAIRED = 32  # of FFmpeg's pictures; no decoder reorders more
FFMPEG_REFUSES = "FFmpeg refuses the stream, or part of it"  # which no stream of our own may come to
MAX_FINDINGS = 20  # of one check; the rest are only counted


class Tally:
    """Counts the frames that a check saw and the faults that it found."""

    def __init__(self) -> None:
        self.frames = 0
        self.faults = 0
        self._findings: list[Finding] = []

    def note(self, finding: Finding, always: bool = False, is_repeat: bool = False) -> None:
        self.faults += 1
        if always or (len(self._findings) < MAX_FINDINGS and not is_repeat):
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

    def result(self, unchecked: str = "") -> Check:
        if self._unsupported:
            return Check("skipped", "the stream is not supported", (Finding.of(self._unsupported),))
        passed = "no breach of the syntax or of the level's limits"
        if self._warnings:
            passed = f"with {counted(len(self._warnings), 'warning')}, which --strict makes a fault"
        passed += f"; not checked: {unchecked}" if unchecked else ""
        return replace(self.verdict(self.whole, passed), warnings=tuple(self._warnings))


class ChecksumCheck(Tally):
    def __init__(self) -> None:
        super().__init__()
        self._checked = 0

    def add(self, frame: Frame, is_shown: bool = True) -> None:
        assert frame.coding
        self.frames += is_shown
        self._checked += is_shown and frame.coding.checksum_matches is not None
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

    Pictures are paired by the access unit they come from. A difference proves nothing once FFmpeg has refused
    part of the stream, or the stream has used one of the `features` that FFmpeg gets wrong.
    """

    def __init__(self, chunks: Iterator[bytes | None], features: list[str], tool: Tool | None = None) -> None:
        super().__init__()
        self._tool = tool
        self._chunks: Iterator[bytes | None] | None = chunks
        self._features = features
        self._refusal = self._excuse = self._codec = ""
        self._theirs: Iterator[Frame] = iter(())
        self._unpaired: list[Frame] = []  # FFmpeg gave them before a picture that we gave first
        self._extra, self._has_paired = 0, False
        self._disorder: Finding | None = None

    def add(self, frame: Frame, codec: str, is_shown: bool = True) -> None:
        if self.faults:
            return
        if self._chunks:
            from bitskip.conformance.judge import ffmpeg_frames

            self._theirs = ffmpeg_frames(self._chunks, codec, self._refuse, self._tool)
            self._chunks = None
            self._codec = codec
        assert frame.coding
        self.frames += is_shown
        theirs = self._partner(frame.coding)
        if theirs is None:
            self._disagree(Finding("FFmpeg gives no such picture", frame.coding.index))
        elif difference := first_difference(frame, theirs, "FFmpeg's picture"):
            self._disagree(Finding(difference.text, frame.coding.index, difference.macroblock))

    def result(self, whole: bool) -> Check:
        """Only a whole stream has one right order and number of pictures."""
        if whole and not self.faults:
            if extra := self._extra + len(self._unpaired) + sum(1 for _ in self._theirs):
                self._disagree(
                    Finding(f"FFmpeg gives {counted(self.frames + extra, 'picture')}, not {self.frames}")
                )
            elif self._disorder:
                self._disagree(self._disorder)
        if self._excuse:
            return Check("skipped", self._excuse)
        return self.verdict(whole, f"the same pictures in {counted(self.frames, 'frame')}")

    def _partner(self, ours: Coding) -> Frame | None:
        def matches(theirs: Frame) -> bool:
            if not theirs.coding:
                return False
            if self._codec == "abs":  # converting it moves the offsets
                return theirs.coding.index == ours.index
            return theirs.coding.offset <= ours.offset < theirs.coding.offset + theirs.coding.size

        if found := next(filter(matches, self._unpaired), None):
            self._unpaired.remove(found)
            self._disorder = self._disorder or Finding("FFmpeg gives the picture earlier", ours.index)
            return found
        for theirs in itertools.islice(self._theirs, MAX_UNPAIRED):
            if matches(theirs):
                if not self._has_paired:  # FFmpeg may show what lacks the pictures before the stream's start
                    self._unpaired.clear()
                self._has_paired = True
                return theirs
            self._unpaired.append(theirs)
            if len(self._unpaired) > MAX_UNPAIRED:
                del self._unpaired[0]
                self._extra += 1
        return None

    def _refuse(self, reason: str) -> None:
        self._refusal = reason

    def _disagree(self, finding: Finding) -> None:
        self.note(finding)
        if self._features:
            self._excuse = f"FFmpeg cannot judge a stream with {' and '.join(self._features)}"
        elif self._refusal:
            self._excuse = f"{FFMPEG_REFUSES}: {self._refusal}"
        self._theirs, self._unpaired = iter(()), []  # or the rest of the stream would be kept for it
