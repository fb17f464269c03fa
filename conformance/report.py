"""What verifying a stream finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from bitskip.picture.errors import StreamError


@dataclass(frozen=True)
class Finding:
    """One fault, and where it is as far as that is known. The fields are those of `StreamError`."""

    reason: str
    frame: int | None = None
    macroblock: int | None = None
    element: str | None = None
    byte: int | None = None
    bit: int | None = None

    @classmethod
    def of(cls, error: StreamError) -> Finding:
        return cls(error.reason, error.frame, error.macroblock, error.element, error.byte, error.bit)

    def __str__(self) -> str:
        return str(StreamError(**vars(self)))


@dataclass(frozen=True)
class Check:
    """A check that could not run, or not to the end, is "skipped" and never "passed"."""

    status: Literal["passed", "failed", "skipped"]
    detail: str
    findings: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()  # breaches that fail it only when verifying strictly


@dataclass(frozen=True)
class Verification:
    """True if the whole stream was decoded and no check failed."""

    codec: str | None  # "h264", "abs" or "hevc"
    frames: int
    md5: str  # of all decoded pictures, as a raw YUV file holds them
    checks: dict[str, Check]  # "syntax", "ffmpeg", "checksums" and "source"; "hrd" if it states one
    psnr: dict[str, float] | None = None  # means over frames for "y", "u" and "v", given a source
    ssim: dict[str, float] | None = None

    @property
    def ok(self) -> bool:
        statuses = [check.status for check in self.checks.values()]
        return self.checks["syntax"].status == "passed" and "failed" not in statuses

    def __bool__(self) -> bool:
        return self.ok
