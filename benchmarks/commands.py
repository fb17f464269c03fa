"""The command lines that are compared, and what running one takes."""

import os
import subprocess
import sys
from pathlib import Path
from typing import IO, NamedTuple

from bitskip import BitskipError

Command = list[object]


class Usage(NamedTuple):
    cpu: float  # seconds, user and system
    wall: float
    megabytes: float


def run(command: Command, stdin: IO[bytes] | int | None = subprocess.DEVNULL) -> Usage:
    words = [str(word) for word in command]
    stopwatch = [sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py"))]
    done = subprocess.run(stopwatch + words, stdin=stdin, capture_output=True, text=True)
    if done.stdout.split()[:1] != ["0"]:
        raise BitskipError(f"{' '.join(words)} failed: {done.stderr.strip()[-300:]}")
    return Usage(*map(float, done.stdout.split()[1:]))


def python(*arguments: object) -> Command:
    return [sys.executable, *arguments]


def portable(command: Command) -> Command:
    return ["env", "BITSKIP_SIMD=portable", *command]


def bitskip(*arguments: object) -> Command:
    return [Path(sys.executable).with_name("bitskip"), *arguments]


def flags(options: dict[str, object]) -> Command:
    return [word for name, value in options.items() for word in (f"--{name}", value) if word is not True]


def encode(clip: object, output: object = os.devnull, **options: object) -> Command:
    return bitskip("encode", clip, "-o", output, *flags({"threads": 1} | options))


def decode(stream: object, threads: int = 1) -> Command:
    return bitskip("decode", stream, "-o", os.devnull, "--threads", threads)


def x264(
    clip: Path, output: object = os.devnull, *, preset: str, qp: int, keyint: int, threads: int = 1
) -> Command:
    fixed = "--tune psnr --profile baseline --ipratio 1 --no-scenecut --quiet --no-progress"
    chosen = ["--preset", preset, "--qp", qp, "--keyint", keyint or "infinite", "--threads", threads]
    return [
        "x264",
        *fixed.split(),
        *chosen,
        *(["--ref", 5] if preset == "placebo" else []),
        "-o",
        output,
        clip,
    ]


def x264_at_defaults(clip: Path, output: object = os.devnull, **options: object) -> Command:
    return ["x264", "--quiet", "--no-progress", *flags({"threads": 1} | options), "-o", output, clip]


def x265(clip: Path, qp: int) -> Command:
    fixed = "--preset veryslow --tune psnr --keyint 1 --ipratio 1 --pools none --frame-threads 1 --no-wpp"
    return ["x265", *fixed.split(), "--log-level", "error", "--qp", qp, "--input", clip, "-o", os.devnull]


def ffmpeg(*arguments: object) -> Command:
    return ["ffmpeg", "-nostdin", "-y", "-v", "error", *arguments]


def ffmpeg_decode(stream: Path, threads: int = 1) -> Command:
    return ffmpeg("-threads", threads, "-i", stream, "-an", "-f", "null", "-")
