"""Bitskip's encoder. A stream counts only if it is legal, FFmpeg agrees, and it gives our own pictures."""

from __future__ import annotations

import functools
import hashlib
import os
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.conformance.checks import FFMPEG_REFUSES
from bitskip.conformance.verify import verify
from bitskip.decoder.stream import Decoder
from bitskip.encoder.functions import load_functions
from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.encoder.stream import Encoder
from bitskip.media.stream import Stream
from bitskip.picture.errors import VerificationError
from bitskip.picture.frame import Frame
from bitskip.studies.encoders.base import StudyEncoder
from bitskip.studies.pickled import Pickled
from bitskip.studies.store import digest_of_files

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

FUNCTION_OPTIONS = ("frame_decision", "block_decision", "tool")  # each "/absolute/file.py:name", or Pickled


class OwnEncoder(StudyEncoder):
    def __init__(self, options: dict[str, Any], folder: Path) -> None:
        super().__init__(options, folder)
        self._pictures: dict[int, bytes] = {}  # the digest of each reconstruction
        self._slice_bytes = 0
        self._tool: Tool | None = None

    @classmethod
    def identity(cls, options: dict[str, Any]) -> object:
        defaults = {field.name: field.default for field in fields(Options)}
        identity = {name: value for name, value in options.items() if value != defaults[name]}
        for name in identity.keys() & FUNCTION_OPTIONS:
            if isinstance(function := identity[name], Pickled):
                identity[name] = function.digest
            else:  # a new file beside it could take the place of a module that it imports
                file = Path(function.rpartition(":")[0])
                beside = sorted(path for path in file.parent.glob("*.py") if path.is_file())
                identity[name] = [os.fsencode(function).hex(), digest_of_files([file, *beside])]
        return identity

    def encode(self, frames: Iterator[Frame]) -> float:
        options = with_changes(Options(threads=1), self.options | self._functions())
        self._tool = options.tool
        _warm_up(options.codec)
        self.counters, self._slice_bytes, seconds = Counter(), 0, 0.0
        with Encoder(options, reconstruct=True) as encoder, self.stream.open("wb") as file:
            while True:
                frame, start = next(frames, None), time.process_time()
                packets = encoder.flush() if frame is None else encoder.encode(frame)
                seconds += time.process_time() - start
                for packet in packets:
                    file.write(packet.data)
                    self._note(packet)
                if frame is None:
                    return seconds

    def decode(self) -> Iterator[Frame]:
        verdict = verify(self.stream, threads=1, tool=self._tool)
        if not verdict.ok:
            fault = next(check.findings[0] for check in verdict.checks.values() if check.findings)
            raise VerificationError(f"the stream fails verification: {fault}")
        if (detail := verdict.checks["ffmpeg"].detail).startswith(FFMPEG_REFUSES):
            raise VerificationError(detail)
        for index, frame in enumerate(self._decoded()):
            if _digest(frame) != self._pictures.get(index):
                raise VerificationError(
                    "the stream does not decode to the encoder's pictures; encode --verify says where"
                )
            yield frame

    def slice_bytes(self) -> int:
        return self._slice_bytes

    def _functions(self) -> dict[str, Any]:
        given = {name: self.options[name] for name in self.options.keys() & FUNCTION_OPTIONS}
        objects = {name: value.load() for name, value in given.items() if isinstance(value, Pickled)}
        return objects | load_functions({name: given[name] for name in given.keys() - objects})

    def _note(self, packet: Packet) -> None:
        assert packet.reconstruction
        self._pictures[packet.index] = _digest(packet.reconstruction)
        self.counters.update(packet.counters)
        self._slice_bytes += packet.slice_bytes

    def _decoded(self) -> Iterator[Frame]:
        with Stream(self.stream) as stream, Decoder(threads=1, tool=self._tool) as decoder:
            for chunk in stream:
                yield from decoder.decode(chunk)
            yield from decoder.flush()


def _digest(frame: Frame) -> bytes:
    return hashlib.md5(frame.tobytes(), usedforsecurity=False).digest()


@functools.cache
def _warm_up(codec: str) -> None:
    """Loads the codec, so that the first run of a process is not charged for that."""
    luma, chroma = np.zeros((16, 16), np.uint8), np.zeros((8, 8), np.uint8)
    with Encoder(codec=codec, threads=1) as encoder:
        encoder.encode(Frame(luma, chroma, chroma))
        encoder.flush()
