"""One run: a clip encoded at one QP or CRF, timed, decoded and measured."""

from __future__ import annotations

import functools
import hashlib
import platform
import re
import statistics
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from bitskip.conformance.metrics import frame_psnr, frame_ssim
from bitskip.media.arrays import codable
from bitskip.media.clip import read
from bitskip.media.planar import shape_of
from bitskip.picture.errors import MediaError, VerificationError
from bitskip.picture.frame import Frame
from bitskip.studies.encoders import kind_of
from bitskip.studies.encoders.own import FUNCTION_OPTIONS
from bitskip.studies.quality import mean_psnr
from bitskip.studies.store import digest_of_files
from bitskip.studies.timing import needs_repeat


@dataclass(frozen=True)
class Run:
    clip: Path
    frames: int | None
    options: dict[str, Any]  # QP or CRF included

    @property
    def has_users_code(self) -> bool:
        return bool(self.options.keys() & FUNCTION_OPTIONS)

    def identity(self, source_version: str) -> dict[str, Any]:
        """All that is known beforehand to decide the result, by content."""
        with self.clip.open("rb") as clip:
            is_y4m = clip.read(9) == b"YUV4MPEG2"
        return {
            "Bitskip version": source_version,
            "clip": [digest_of_files([self.clip]), None if is_y4m else self.clip.name],  # may give a raw size
            "frames": self.frames,
            "options, functions or encoder": kind_of(self.options).identity(self.options),
        }

    def pictures(self) -> Iterator[Frame]:
        frame = None
        with read(self.clip) as clip:
            for frame in islice(clip, self.frames):
                yield codable(frame)
        if frame is None:
            raise MediaError(f"{self.clip} has no frames")


def measure(run: Run) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        encoder = kind_of(run.options)(run.options, Path(folder))
        times = [encoder.encode(run.pictures())]
        psnr, ssim = zip(*_qualities(run.pictures(), encoder.decode()), strict=True)
        with encoder.stream.open("rb") as stream:
            digest = hashlib.file_digest(stream, "md5")
        result = {
            "frames": len(psnr),
            "slice_bytes": encoder.slice_bytes(),
            **mean_psnr(psnr),
            "ssim_y": statistics.fmean(ssim),
            "processor": processor_name(),
            "stream_md5": digest.hexdigest(),
            "counters": dict(sorted(encoder.counters.items())),
            "frame_psnr": psnr,
        }
        while needs_repeat(times):  # last, since a user's modules may remember the first time
            times.append(encoder.encode(run.pictures()))
    return result | {"cpu_seconds": statistics.median(times), "timings": len(times)}


def _qualities(sources: Iterable[Frame], decoded: Iterable[Frame]) -> Iterator[tuple[list[float], float]]:
    """Each frame's PSNR by plane, and its luma SSIM."""
    for source, frame in zip_longest(sources, decoded):
        if source is None or frame is None:
            raise VerificationError(f"the stream has {'fewer' if source else 'more'} frames than the clip")
        if shape_of(frame) != shape_of(source):
            raise VerificationError(f"the stream is {shape_of(frame)}, but the clip is {shape_of(source)}")
        yield list(frame_psnr(source, frame)), frame_ssim(source, frame)[0]


@functools.cache
def processor_name() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()
