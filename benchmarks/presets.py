"""Our presets beside x264's and JM, all held to Baseline at a fixed QP."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import commands
from benchmarks.bench import CLIPS, VIDEOS, Bench, Curves, bd_rate
from benchmarks.commands import Usage
from benchmarks.figures import MEGABYTES, PERCENT, RATIO, SECONDS, Row, markdown, measured, row
from bitskip.studies.report.tables import figure

PLOT = "benchmarks.svg"
STRUCTURES = {1: "all intra", 0: "IPPP"}  # by keyint
RIVALS = {"fast": "veryfast", "medium": "medium", "slow": "placebo"}
COMPARED = {("medium", 1), ("medium", 0), ("fast", 0), ("slow", 1), ("slow", 0)}


@dataclass(frozen=True)
class Entry:
    encoder: str
    preset: str
    curves: Curves
    usage: Usage  # on bunny, at QP 28


def against(what: str, anchor: Curves, test: Curves) -> Row:
    """BD-rate on luma, with that on (4Y+U+V)/6 beside it."""
    weighted = figure("bd_rate_yuv", bd_rate(anchor, test, "yuv"))
    return row(f"{what}, BD-rate", bd_rate(anchor, test), PERCENT, detail=f"YUV {weighted}")


def presets(bench: Bench) -> Iterator[str]:
    rows, overview, fields = [], [], {}
    for keyint, structure in STRUCTURES.items():
        jm, entries = bench.reference_curves("jm19", keyint), []
        for preset in RIVALS:
            ours, theirs = _entries(bench, preset, keyint)
            entries += [ours, theirs]
            if (preset, keyint) in COMPARED:
                rows += _comparison(bench, keyint, ours, theirs, jm)
        fields[structure] = [(entry, bd_rate(jm, entry.curves)) for entry in entries]
        overview += [
            [
                structure,
                f"{entry.encoder} {entry.preset}",
                *(figure("bd_rate", bd_rate(jm, entry.curves, planes)) for planes in ("y", "yuv")),
                SECONDS.format(entry.usage.cpu),
                MEGABYTES.format(entry.usage.megabytes),
            ]
            for entry in entries
        ]
    with_abs = bench.curves(CLIPS, preset="slow", keyint=1, abs=True)
    rows.append(against("`slow --abs`, all intra, against JM", bench.reference_curves("jm19", 1), with_abs))
    _plot(fields, bench.work / PLOT)
    yield f"![BD-rate against time]({PLOT})"
    yield measured(rows)
    yield markdown(
        ["Structure", "Encoder", "Against JM, Y", "Against JM, YUV", "CPU time", "Peak memory"], overview
    )


def _race(bench: Bench, preset: str, keyint: int, qp: int) -> list[Usage]:
    return bench.race(
        commands.encode(bench.clip("bunny"), preset=preset, keyint=keyint, qp=qp),
        commands.x264(bench.clip("bunny"), preset=RIVALS[preset], keyint=keyint, qp=qp),
    )


def _entries(bench: Bench, preset: str, keyint: int) -> tuple[Entry, Entry]:
    clips = CLIPS if keyint == 1 else VIDEOS
    ours, theirs = _race(bench, preset, keyint, 28)
    return (
        Entry("Bitskip", preset, bench.curves(clips, preset=preset, keyint=keyint), ours),
        Entry("x264", RIVALS[preset], bench.x264_curves(clips, RIVALS[preset], keyint), theirs),
    )


def _comparison(bench: Bench, keyint: int, ours: Entry, theirs: Entry, jm: Curves) -> Iterator[Row]:
    what = f"`{ours.preset}`, {STRUCTURES[keyint]}, against"
    rival = f"{what} x264 {theirs.preset}"
    races = {28: [ours.usage, theirs.usage]}
    if ours.preset == "slow":
        yield against(f"{what} JM", jm, ours.curves)
    else:
        yield against(rival, theirs.curves, ours.curves)
        on_bunny = bench.curves(["bunny"], preset=ours.preset, keyint=keyint)
        yield against(f"{rival}, on bunny", bench.x264_curves(["bunny"], theirs.preset, keyint), on_bunny)
        races[40] = _race(bench, ours.preset, keyint, 40)
    for qp, (our, their) in races.items():
        yield row(f"{rival}, time at QP {qp}", our.cpu / their.cpu, RATIO)


def _plot(fields: dict[str, list[tuple[Entry, float | None]]], path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    from bitskip.studies.report.figures import STYLE

    with matplotlib.rc_context(STYLE):
        sheet = Figure(figsize=(9, 3.6), layout="constrained")
        for axes, (structure, field) in zip(sheet.subplots(1, len(fields)), fields.items(), strict=True):
            for encoder, colour, shift in (("Bitskip", "#0072b2", -13), ("x264", "#d55e00", 7)):
                points = [
                    (entry, rate) for entry, rate in field if entry.encoder == encoder and rate is not None
                ]
                axes.plot(
                    [e.usage.cpu for e, _ in points],
                    [rate for _, rate in points],
                    "o-",
                    color=colour,
                    label=encoder,
                )
                for entry, rate in points:
                    place = {"xytext": (0, shift), "textcoords": "offset points", "ha": "center"}
                    axes.annotate(entry.preset, (entry.usage.cpu, rate), color=colour, **place)
            axes.axhline(0, color="#333333", linewidth=0.8)
            axes.set(title=structure, xscale="log", xlabel="CPU seconds", ylabel="Luma BD-rate against JM, %")
            axes.xaxis.set_major_locator(matplotlib.ticker.LogLocator(subs=(1, 2, 5)))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.minorticks_off()
            axes.margins(0.12)
            axes.legend(frameon=False)
        sheet.savefig(path, metadata={"Date": None})
