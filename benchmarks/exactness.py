"""Whether the decoder gives the right pictures."""

import hashlib
import json
import subprocess
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import bitskip
from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import Row, measured
from bitskip.picture import cpu


def vectors(bench: Bench) -> Iterator[str]:
    folder = bench.material / "vectors"
    manifest = sorted(json.loads((folder / "manifest.json").read_text()), key=lambda entry: entry["group"])
    rows = []
    for group, entries in groupby(manifest, lambda entry: entry["group"]):
        verdicts = Counter(
            _verdict(folder / one["file"], one["md5"]) for one in list(entries)[: bench.frames]
        )
        rows.append([f"Vectors `{group}`", ", ".join(f"{count} {name}" for name, count in verdicts.items())])
    bunny = bench.material / "clips" / "bunny_720p.mp4"
    theirs = _ffmpeg("-i", bunny, "-an", "-f", "md5", "-").decode().strip().removeprefix("MD5=")
    rows.append(["`bunny_720p.mp4`, against FFmpeg", _verdict(bunny, theirs)])
    yield measured([*rows, _abs_in_ffmpeg(bench)])


def _verdict(stream: Path, md5: str) -> str:
    """Exact means with the SIMD kernels and without."""
    before = cpu.uses_avx2()
    try:
        for simd in (True, False):
            cpu.use_simd(simd)
            pictures = hashlib.md5()
            for frame in bitskip.decode(stream):
                pictures.update(frame.tobytes())
            if pictures.hexdigest() != md5:
                return "wrong"
    except bitskip.UnsupportedError:
        return "refused by name"
    except bitskip.StreamError:
        return "failed"
    finally:
        cpu.use_simd(before)
    return "exact"


def _abs_in_ffmpeg(bench: Bench) -> Row:
    stream = bench.work / "for-ffmpeg.abs"
    commands.run(commands.encode(bench.clip("foreman_cif"), stream, abs=True, keyint=4))
    shown = any(_ffmpeg(*told, "-i", stream, "-f", "rawvideo", "-") for told in ([], ["-f", "h264"]))
    return ["FFmpeg given an ABS stream", "pictures" if shown else "no picture"]


def _ffmpeg(*arguments: object) -> bytes:
    return subprocess.run(list(map(str, commands.ffmpeg(*arguments))), capture_output=True).stdout
