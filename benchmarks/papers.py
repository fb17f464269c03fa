"""The five published methods, through the built-in studies, and their baselines against JM and HM."""

from collections.abc import Iterator

from benchmarks import commands
from benchmarks.bench import CLIPS, QPS, VIDEOS, Bench, Curves, bd_rate, by_clip
from benchmarks.figures import PERCENT, RATIO, SHARE, Row, markdown, row, targets
from bitskip.studies.compare import Record, compare, value_of
from bitskip.studies.report import tables

FEWER = "{:.1f}x"


class Study:
    """The results of a built-in plan."""

    def __init__(self, bench: Bench, plan: str, clips: tuple[str, ...]) -> None:
        self.results = bench.study(plan, clips)

    def curves(self, variant: str) -> Curves:
        return by_clip(run for run in self.results["runs"] if run["variant"] == variant)

    def value(self, variant: str, anchor: str, measure: str) -> float | None:
        return value_of(measure, compare(self.results["runs"], anchor, variant, self.results["qps"])[-1])

    def bd_rate(self, variant: str, anchor: str, at_most: float) -> Row:
        value = self.value(variant, anchor, "bd_rate_y")
        return row(f"`{variant}` against `{anchor}`, BD-rate", value, PERCENT, at_most=at_most)

    def time(self, variant: str, anchor: str, at_most: float) -> Row:
        change = self.value(variant, anchor, "time")
        share = None if change is None else 100 + change
        return row(f"`{variant}`, share of the time of `{anchor}`", share, SHARE, at_most=at_most)

    def tables(self) -> Iterator[str]:
        found = [
            tables.comparisons(self.results, anchor, each_clip=False) for anchor in self.results["anchors"]
        ]
        for table in [*found, tables.paper(self.results)]:
            yield f"{table.title}:\n\n{markdown(table.headings, table.rows)}"


def against(what: str, anchor: Curves, test: Curves, at_most: float | None = None) -> Row:
    """BD-rate on luma, which the target is for, with that on (4Y+U+V)/6 beside it."""
    weighted = tables.figure("bd_rate_yuv", bd_rate(anchor, test, "yuv"))
    return row(f"{what}, BD-rate", bd_rate(anchor, test), PERCENT, at_most=at_most, detail=f"YUV {weighted}")


def adaptive_bit_skip(bench: Bench) -> Iterator[str]:
    study, jm, jm_abs = (
        Study(bench, "abs", CLIPS),
        *(bench.reference_curves(name, 1) for name in ("jm19", "jm19-abs")),
    )
    plain, with_abs = (
        bench.curves(["kodak_10bit"], preset="reference", keyint=1, abs=on) for on in (False, True)
    )
    clip, ours, theirs = bench.clip("carphone_qcif"), 0.0, 0.0
    for qp in QPS:
        pair = bench.race(
            commands.encode(clip, preset="reference", keyint=1, qp=qp),
            commands.x264(clip, preset="placebo", keyint=1, qp=qp),
        )
        ours, theirs = ours + pair[0].cpu, theirs + pair[1].cpu
    yield targets(
        [
            against("`reference` against JM", jm, study.curves("standard"), 2),
            row("Its time on carphone against x264 placebo", ours / theirs, RATIO, at_most=1),
            against("ABS against our standard stream", study.curves("standard"), study.curves("abs"), -2.3),
            against("JM with ABS against JM", jm, {name: jm_abs[name] for name in CLIPS}),
            against("High 10 on `kodak_10bit` against JM", jm, plain, 2),
            against("ABS in High 10", plain, with_abs, -1.3),
        ]
    )
    yield from study.tables()


def fast_intra(bench: Bench) -> Iterator[str]:
    for method, rate, time in (("edge", 1, 40), ("variation", 3, 58)):
        study = Study(bench, method, CLIPS)
        yield targets([study.bd_rate(method, "joint", rate), study.time(method, "joint", time)])
        yield from study.tables()


def motion(bench: Bench) -> Iterator[str]:
    study = Study(bench, "motion", VIDEOS)
    full = study.curves("full")
    cif: list[Record] = [run for clip, runs in full.items() if clip.endswith("_cif") for run in runs]
    speed = sum(run["frames"] for run in cif) / sum(run["cpu_seconds"] for run in cif)

    def fewer(counter: str, anchor: str, at_least: float) -> Row:
        what = f"`mvfast-reuse`, fewer {tables.COUNTER_LABELS[counter]} than `{anchor}`"
        return row(what, study.value("mvfast-reuse", anchor, f"fewer:{counter}"), FEWER, at_least=at_least)

    yield targets(
        [
            against("`full` against JM", bench.reference_curves("jm19", 0), full, 2.5),
            row("`full`, CIF frames a second", speed, "{:.1f}", at_least=8),
            study.bd_rate("mvfast-reuse", "full", 3),
            fewer("sads", "full", 400),
            fewer("sads", "mvfast", 3),
            fewer("satds", "full", 2),
            study.bd_rate("classes", "full", 3.5),
            row(
                "`classes`, RD costs", study.value("classes", "full", "change:rd_costs"), PERCENT, at_most=-35
            ),
            study.bd_rate("both", "full", 6),
            study.time("both", "full", 50),
        ]
    )
    yield from study.tables()


def hevc(bench: Bench) -> Iterator[str]:
    study = Study(bench, "hevc", CLIPS)
    clip, ours, theirs = bench.clip("foreman_cif"), 0.0, 0.0
    for qp in (22, 37):
        pair = bench.race(
            commands.encode(clip, codec="hevc", preset="reference", qp=qp), commands.x265(clip, qp)
        )
        ours, theirs = ours + pair[0].cpu, theirs + pair[1].cpu
    yield targets(
        [
            against("`reference` against HM", bench.reference_curves("hm12.1", 1), study.curves("full"), 1.5),
            row("Its time on foreman against x265 veryslow", ours / theirs, RATIO, at_most=1.5),
            study.bd_rate("satd16", "full", 0.15),
            study.bd_rate("satd", "full", 0.4),
        ]
    )
    yield from study.tables()
