"""Bitskip beside x264, both as people run them: `--crf`, a preset and a tune."""

import statistics
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks import commands
from benchmarks.bench import Bench, Curves, bd_rate, measure_stream
from benchmarks.figures import RATIO, markdown
from bitskip.studies.report.tables import figure

CRFS = (20, 25, 30, 35)
SCALED = {
    "bunny": "bunny_720p.mp4",
    "cockatoo": "cockatoo_720p.mp4",
    "cup": "cup_vga.mp4",
    "vtest": "vtest_576p.avi",
}
PAIRS = [
    ("medium", "medium", "psnr"),
    ("medium", "medium", "ssim"),
    ("slow", "veryslow", "psnr"),
    ("fast", "veryfast", "psnr"),
]
MEASURES = {"psnr": {"Y": "y", "YUV": "yuv"}, "ssim": {"SSIM": "ssim"}}


def five_sequences(bench: Bench) -> dict[str, Path]:
    paths = {name: bench.excerpt(file, 120, "-2:288") for name, file in SCALED.items()}
    return {"carphone": bench.clip("carphone_qcif")} | paths


def against_x264(bench: Bench) -> Iterator[str]:
    clips, rows = five_sequences(bench), []
    for preset, rival, tune in PAIRS:
        ours, theirs = _curves(bench, clips, preset, rival, tune)
        time = _total(ours, "cpu") / _total(theirs, "cpu")
        for label, planes in MEASURES[tune].items():
            each = [bd_rate(theirs, {clip: points}, planes) for clip, points in ours.items()]
            rates = [figure("bd_rate", rate) for rate in (bd_rate(theirs, ours, planes), *each)]
            rows.append([f"`{preset} --tune {tune}`", rival, RATIO.format(time), label, *rates])
        if (preset, tune) == ("medium", "psnr"):
            sizes = statistics.geometric_mean(
                one["slice_bytes"] / other["slice_bytes"]
                for clip in clips
                for one, other in zip(ours[clip], theirs[clip], strict=True)
            )
    yield markdown(["Bitskip", "x264", "CPU time", "BD-rate on", "Mean", *clips], rows)
    yield f"At the same CRF, `medium --tune psnr` makes {RATIO.format(sizes)} the bytes that x264 does."


def _curves(bench: Bench, clips: dict[str, Path], preset: str, rival: str, tune: str) -> list[Curves]:
    """Ours and x264's. They run in turn, so that a change in the machine's speed meets both alike."""
    sides: list[Curves] = [{}, {}]
    stream = bench.work / "defaults.264"
    for (name, path), crf in product(clips.items(), CRFS):
        ours = commands.encode(path, stream, preset=preset, tune=tune, crf=crf)
        theirs = commands.x264_at_defaults(path, stream, preset=rival, tune=tune, crf=crf)
        for curves, command in zip(sides, (ours, theirs), strict=True):
            time = {"cpu": commands.run(command).cpu}
            curves.setdefault(name, []).append(time | measure_stream(stream, path, ssim=tune == "ssim"))
    return sides


def _total(curves: Curves, key: str) -> float:
    return sum(point[key] for points in curves.values() for point in points)
