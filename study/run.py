"""One run: a clip encoded at one QP, timed, decoded and checked."""

from __future__ import annotations

import functools
import hashlib
import platform
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from bitskip.conformance.metrics import PlaneMeans, frame_psnr
from bitskip.conformance.verify import verify
from bitskip.encoder.functions import load_functions
from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.encoder.stream import Encoder
from bitskip.media.arrays import with_even_size
from bitskip.media.clip import read
from bitskip.picture.errors import MediaError, VerificationError
from bitskip.picture.frame import Frame
from bitskip.studies.store import digest_of_files

FUNCTION_OPTIONS = ("frame_decision", "block_decision")


@dataclass(frozen=True)
class Run:
    clip: Path
    frames: int | None
    options: dict[str, Any]  # QP included

    def identity(self, source_version: str) -> dict[str, Any]:
        """All that decides the result, by content. Two runs with one identity are the same run."""
        defaults = {field.name: field.default for field in fields(Options)}
        options = {name: value for name, value in self.options.items() if value != defaults[name]}
        for name in options.keys() & FUNCTION_OPTIONS:
            file, _, function = options[name].rpartition(":")
            importable = sorted(path for path in Path(file).parent.glob("*.py") if path.is_file())
            options[name] = [function, digest_of_files([Path(file), *importable])]
        with self.clip.open("rb") as clip:
            is_y4m = clip.read(9) == b"YUV4MPEG2"
        return {
            "Bitskip version": source_version,
            "clip": [digest_of_files([self.clip]), None if is_y4m else self.clip.name],  # may give a raw size
            "frames": self.frames,
            "options or functions": options,
        }


def measure(run: Run) -> dict[str, Any]:
    """The stream counts only if it decodes to the encoder's own pictures, is legal, and FFmpeg agrees."""
    functions = load_functions({name: run.options[name] for name in run.options.keys() & FUNCTION_OPTIONS})
    options = with_changes(Options(threads=1), run.options | functions)
    _warm_up(options.codec)
    meter = Meter()
    with read(run.clip) as clip, tempfile.TemporaryFile() as stream:
        packets = meter.encode(map(with_even_size, islice(clip, run.frames)), options)
        stream.writelines(packet.data for packet in packets)
        if not meter.psnr.count:
            raise MediaError(f"{run.clip} has no frames")
        stream.seek(0)
        verdict = verify(stream, threads=1)
    if not verdict.ok:
        fault = next(check.findings[0] for check in verdict.checks.values() if check.findings)
        raise VerificationError(f"the stream fails verification: {fault}")
    if verdict.md5 != meter.pictures.hexdigest():
        raise VerificationError(
            "the stream does not decode to the encoder's pictures; encode --verify says where"
        )
    return meter.result()


class Meter:
    """Encodes, and adds up what that gives and takes."""

    def __init__(self) -> None:
        self.psnr = PlaneMeans()
        self.pictures = hashlib.md5()
        self._counters: Counter[str] = Counter()
        self._md5 = hashlib.md5()
        self._slice_bytes = 0
        self._seconds = 0.0

    def encode(self, frames: Iterable[Frame], options: Options) -> Iterator[Packet]:
        with Encoder(options, reconstruct=True) as encoder:
            for frame in frames:
                start = time.process_time()
                (packet,) = encoder.encode(frame)  # on one thread, no packet comes late
                self._seconds += time.process_time() - start
                assert packet.reconstruction
                self.psnr.add(frame_psnr(frame, packet.reconstruction))
                self.pictures.update(packet.reconstruction.tobytes())
                self._counters.update(packet.counters)
                self._md5.update(packet.data)
                self._slice_bytes += packet.slice_bytes
                yield packet

    def result(self) -> dict[str, Any]:
        y, u, v = self.psnr.means().values()
        return {
            "frames": self.psnr.count,
            "slice_bytes": self._slice_bytes,
            "psnr_y": y,
            "psnr_u": u,
            "psnr_v": v,
            "psnr_yuv": (4 * y + u + v) / 6,
            "cpu_seconds": self._seconds,
            "processor": processor_name(),
            "stream_md5": self._md5.hexdigest(),
            "counters": dict(sorted(self._counters.items())),
        }


@functools.cache
def _warm_up(codec: str) -> None:
    """Loads the codec, so that the first run of a process is not charged for that."""
    luma, chroma = np.zeros((16, 16), np.uint8), np.zeros((8, 8), np.uint8)
    with Encoder(codec=codec, threads=1) as encoder:
        encoder.encode(Frame(luma, chroma, chroma))


@functools.cache
def processor_name() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()
