"""A table for each paper, from its built-in plan; and the papers' anchors against JM and HM."""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from benchmarks import commands
from benchmarks.bench import CLIPS, QPS, VIDEOS, Bench, Curves, bd_rate
from benchmarks.commands import Command
from benchmarks.figures import markdown
from bitskip.studies.compare import Record
from bitskip.studies.paper import measured
from bitskip.studies.report import tables

EXAMPLES = Path(__file__).parents[1] / "examples"
IDEAS = ("adaptive_qp", "block_match", "gradient_decision", "flatness_tool", "least_squares_filter")
OWN_WORK = {"ssds": "SSDs", "transforms": "transforms", "differences": "differences"}


class Column(NamedTuple):
    measure: str
    qps: Sequence[Sequence[int]] = ()  # as in a plan's figure
    heading: str = ""

    def title(self) -> str:
        return self.heading or tables.label(self.measure, self.qps)

    def cell(self, results: Record, variant: str, anchor: str) -> str:
        """Our figure, and in brackets the paper's."""
        figure: Record = {"variant": variant, "anchor": anchor, "measure": self.measure}
        figure |= {"qps": self.qps} if self.qps else {}
        ours = tables.figure(self.measure, measured(figure, results))
        for theirs in results["paper"]["figures"] if results["paper"] else ():
            if theirs["reported"] and all(theirs.get(key) == figure.get(key) for key in (*figure, "qps")):
                return f"{ours} [{theirs['reported']}]"
        return ours


BD_RATES = [Column("bd_rate_y"), Column("bd_rate_yuv")]
TIME, RD_COSTS = Column("time"), Column("change:rd_costs")


def table(columns: Sequence[Column], *studies: Record) -> str:
    """A row for each variant against its anchor, with what work of its own a method counts."""
    found = [(results, row) for results in studies for row in results["comparisons"] if row["clip"] is None]
    work = [own_work(row["counters"]) for _, row in found]
    rows = [
        [f"`{row['variant']}`", f"`{row['anchor']}`"]
        + [column.cell(results, row["variant"], row["anchor"]) for column in columns]
        + [own] * any(work)
        for (results, row), own in zip(found, work, strict=True)
    ]
    return markdown(["Variant", "Against", *map(Column.title, columns), *["Own work"] * any(work)], rows)


def own_work(counters: dict[str, int]) -> str:
    """For each macroblock."""
    macroblocks = sum(count for name, count in counters.items() if name.startswith("macroblocks."))
    return ", ".join(
        f"{counters[name] / macroblocks:.0f} {word}" for name, word in OWN_WORK.items() if name in counters
    )


def bd_rates(anchor: Curves, test: Curves) -> list[str]:
    return [tables.figure(f"bd_rate_{planes}", bd_rate(anchor, test, planes)) for planes in ("y", "yuv")]


def anchors(bench: Bench) -> Iterator[str]:
    def time_ratio(pairs: Sequence[tuple[Command, Command]]) -> str:
        ours, theirs = zip(*(bench.race(*pair) for pair in pairs), strict=True)
        return f"{sum(usage.cpu for usage in ours) / sum(usage.cpu for usage in theirs):.2f}x"

    def against_jm(clips: Sequence[str], keyint: int) -> list[str]:
        return bd_rates(
            bench.reference_curves("jm19", keyint), bench.curves(clips, preset="reference", keyint=keyint)
        )

    carphone, foreman = bench.clip("carphone_qcif"), bench.clip("foreman_cif")
    h264_time = time_ratio(
        [
            (
                commands.encode(carphone, preset="reference", keyint=1, qp=qp),
                commands.x264(carphone, preset="placebo", keyint=1, qp=qp),
            )
            for qp in QPS
        ]
    )
    hevc_time = time_ratio(
        [
            (commands.encode(foreman, codec="hevc", preset="reference", qp=qp), commands.x265(foreman, qp))
            for qp in (22, 37)
        ]
    )
    hevc = bench.curves(CLIPS, qps=(22, 27, 32, 37), codec="hevc", preset="reference")
    yield markdown(
        ["`reference`", "Against", "BD-rate Y", "BD-rate YUV", "CPU time"],
        [
            ["All intra", "JM 19", *against_jm(CLIPS, 1), f"{h264_time} x264 placebo, on carphone"],
            ["All intra, `kodak_10bit`", "JM 19", *against_jm(["kodak_10bit"], 1), ""],
            ["IPPP", "JM 19", *against_jm(VIDEOS, 0), ""],
            [
                "HEVC",
                "HM 12.1",
                *bd_rates(bench.reference_curves("hm12.1", 1), hevc),
                f"{hevc_time} x265 veryslow, on foreman",
            ],
        ],
    )


def adaptive_bit_skip(bench: Bench) -> Iterator[str]:
    plans = {
        "abs": [*BD_RATES, Column("bd_psnr_y"), TIME],
        "abs-skipped": [
            Column("share:abs.skipped/abs.blocks", [[qp]], f"Skipped, QP {qp}") for qp in (22, 27, 32, 37)
        ],
    }
    cases = {
        "The five clips": (CLIPS, None),
        "`kodak_10bit`": (("kodak_10bit",), None),
        "`bunny_720p`, 3 frames": (("bunny",), 3),
    }
    rows = [[name] for name in cases]
    for (row, (clips, frames)), (plan, own) in product(zip(rows, cases.values(), strict=True), plans.items()):
        results = bench.study(plan, clips, frames) | ({} if clips is CLIPS else {"paper": None})
        row += [column.cell(results, "abs", "standard") for column in own]
    columns = [column for own in plans.values() for column in own]
    jm, jm_abs = (bench.reference_curves(name, 1) for name in ("jm19", "jm19-abs"))
    rows.append(
        ["The five clips, both in JM 19", *bd_rates(jm, {name: jm_abs[name] for name in CLIPS}), *[""] * 6]
    )
    yield markdown(["`--abs` against standard syntax", *map(Column.title, columns)], rows)


def edge(bench: Bench) -> Iterator[str]:
    ranges = [[20, 24, 28, 32], [32, 36, 40, 44]]
    deltas = [
        Column(name, ranges, tables.label(name)) for name in ("bd_rate_y", "bd_rate_yuv", "bd_psnr_yuv")
    ]
    columns = [*deltas, Column("delta_bits"), Column("delta_psnr_yuv"), TIME, RD_COSTS]
    yield table(columns, bench.study("edge", CLIPS, 4))


def variation(bench: Bench) -> Iterator[str]:
    at_28 = [Column(name, [[28]]) for name in ("delta_bits", "delta_psnr_y")]
    yield table([*BD_RATES, *at_28, TIME, RD_COSTS], bench.study("variation", CLIPS, 4))


def motion(bench: Bench) -> Iterator[str]:
    work = map(Column, ("fewer:sads", "fewer:satds", "change:rd_area.inter", "change:rd_costs.intra"))
    yield table([*BD_RATES, Column("bd_psnr_y"), TIME, *work], bench.study("motion", VIDEOS, 10))


def hevc(bench: Bench) -> Iterator[str]:
    sizes = ("8x8", "16x16", "32x32", "64x64")
    dropped = [
        Column(f"share:dropped.{size}/candidates.{size}", heading=f"Dropped, {size}") for size in sizes
    ]
    yield table([*BD_RATES, TIME, RD_COSTS, Column("change:satds"), *dropped], bench.study("hevc", CLIPS, 1))


def modern(bench: Bench) -> Iterator[str]:
    yield table([*BD_RATES, TIME, RD_COSTS], bench.study("modern", VIDEOS, 9))


def ideas(bench: Bench) -> Iterator[str]:
    studies = [bench.study(str(EXAMPLES / f"{name}.toml"), VIDEOS, 10) for name in IDEAS]
    yield table([*BD_RATES, Column("bd_rate_ssim"), TIME, RD_COSTS], *studies)
