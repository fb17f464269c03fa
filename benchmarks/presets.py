"""Bitskip beside x264: as people run both, with `--crf`, a preset and a tune; and both held to Baseline."""

import statistics
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

from benchmarks import commands
from benchmarks.bench import QPS, Bench, Curves, bd_rate, measure_stream
from benchmarks.figures import RATIO, markdown
from bitskip.studies.report.tables import figure

CRFS = (20, 25, 30, 35)
# Our preset, x264's, and the tune or the keyint.
AT_DEFAULTS = [
    ("medium", "medium", "psnr"),
    ("medium", "medium", "ssim"),
    ("slow", "veryslow", "psnr"),
    ("fast", "veryfast", "psnr"),
]
IN_BASELINE = [("medium", "medium", 0), ("fast", "veryfast", 0), ("medium", "medium", 1)]
HEADINGS = ["Bitskip", "x264", "BD-rate Y", "BD-rate YUV", "Worst clip, Y", "Bytes", "CPU time"]

Encoding = Callable[..., commands.Command]  # takes the clip, the output, and `crf` or `qp`


def against_x264(bench: Bench) -> str:
    rows = []
    for preset, rival, tune in AT_DEFAULTS:
        ours = partial(commands.encode, preset=preset, tune=tune)
        theirs = partial(commands.x264_at_defaults, preset=rival, tune=tune)
        curves = _curves(bench, (ours, theirs), [{"crf": crf} for crf in CRFS], ssim=tune == "ssim")
        rows.append([f"`{preset} --tune {tune}`", rival, *_cells(*curves, ssim=tune == "ssim")])
    for preset, rival, keyint in IN_BASELINE:
        ours = partial(commands.encode, preset=preset, keyint=keyint)
        theirs = partial(commands.x264, preset=rival, keyint=keyint)
        curves = _curves(bench, (ours, theirs), [{"qp": qp} for qp in QPS])
        rows.append([f"`{preset}`, Baseline, {'all intra' if keyint else 'IPPP'}", rival, *_cells(*curves)])
    return markdown(HEADINGS, rows)


def _curves(
    bench: Bench, encodings: tuple[Encoding, Encoding], rates: list[dict[str, int]], ssim: bool = False
) -> list[Curves]:
    """The encoders run in turn, so that a change in the machine's speed meets both alike."""
    sides: list[Curves] = [{}, {}]
    stream: Path = bench.work / "presets.264"
    for (name, clip), rate in product(bench.sequences().items(), rates):
        for curves, encoding in zip(sides, encodings, strict=True):
            time = {"cpu": commands.run(encoding(clip, stream, **rate)).cpu}
            curves.setdefault(name, []).append(time | measure_stream(stream, clip, ssim))
    return sides


def _cells(ours: Curves, theirs: Curves, ssim: bool = False) -> list[str]:
    luma, suffix = ("ssim", " by SSIM") if ssim else ("y", "")
    each = [bd_rate(theirs, {clip: points}, luma) for clip, points in ours.items()]
    worst = max((rate for rate in each if rate is not None), default=None)
    pairs = [pair for clip in ours for pair in zip(ours[clip], theirs[clip], strict=True)]
    return [
        figure("bd_rate", bd_rate(theirs, ours, luma)) + suffix,
        figure("bd_rate", bd_rate(theirs, ours, "yuv")),
        figure("bd_rate", worst) + suffix,
        RATIO.format(
            statistics.geometric_mean(one["slice_bytes"] / other["slice_bytes"] for one, other in pairs)
        ),
        RATIO.format(sum(one["cpu"] for one, _ in pairs) / sum(other["cpu"] for _, other in pairs)),
    ]
