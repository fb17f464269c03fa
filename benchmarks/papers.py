"""A table for each paper, from its built-in plan; and the papers' anchors against JM and HM."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import CLIPS, VIDEOS, Bench, Curves, bd_rate
from benchmarks.figures import markdown
from bitskip.studies.compare import Record
from bitskip.studies.paper import measured
from bitskip.studies.report import tables

EXAMPLES = Path(__file__).parents[1] / "examples"
IDEAS = ("adaptive_qp", "block_match", "gradient_decision", "flatness_tool", "least_squares_filter")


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


def table(columns: Sequence[Column], *studies: Record, without: Sequence[str] = ()) -> str:
    """A row for each variant against its anchor."""
    rows = [
        [f"`{row['variant']}`", f"`{row['anchor']}`"]
        + [column.cell(results, row["variant"], row["anchor"]) for column in columns]
        for results in studies
        for row in results["comparisons"]
        if row["clip"] is None and row["variant"] not in without
    ]
    return markdown(["Variant", "Against", *map(Column.title, columns)], rows)


def bd_rates(anchor: Curves, test: Curves) -> list[str]:
    return [tables.figure(f"bd_rate_{planes}", bd_rate(anchor, test, planes)) for planes in ("y", "yuv")]


def anchors(bench: Bench) -> str:
    def against_jm(clips: Sequence[str], keyint: int, preset: str = "reference") -> list[str]:
        ours = bench.curves(clips, preset=preset, keyint=keyint)
        return bd_rates(bench.reference_curves("jm19", keyint), ours)

    hevc = bench.curves(CLIPS, qps=(22, 27, 32, 37), codec="hevc", preset="reference")
    rows = [
        ["`reference`, all intra", "JM", *against_jm(CLIPS, 1)],
        ["`reference`, IPPP", "JM", *against_jm(VIDEOS, 0)],
        ["`slow`, all intra", "JM", *against_jm(CLIPS, 1, "slow")],
        ["`slow`, IPPP", "JM", *against_jm(VIDEOS, 0, "slow")],
        ["`reference`, HEVC", "HM", *bd_rates(bench.reference_curves("hm12.1", 1), hevc)],
    ]
    return markdown(["Bitskip", "Against", "BD-rate Y", "BD-rate YUV"], rows)


def adaptive_bit_skip(bench: Bench) -> str:
    skipped = [Column("share:abs.skipped/abs.blocks", [[qp]], f"Skipped, QP {qp}") for qp in (22, 37)]
    plans = {"abs": [*BD_RATES, Column("bd_psnr_y"), TIME], "abs-skipped": skipped}
    cases = {"The five clips": (CLIPS, None), "bunny, 3 frames": (("bunny",), 3)}
    rows = [[name] for name in cases]
    for (row, (clips, frames)), (plan, own) in product(zip(rows, cases.values(), strict=True), plans.items()):
        results = bench.study(plan, clips, frames) | ({} if clips is CLIPS else {"paper": None})
        row += [column.cell(results, "abs", "standard") for column in own]
    columns = [column for own in plans.values() for column in own]
    jm, jm_abs = (bench.reference_curves(name, 1) for name in ("jm19", "jm19-abs"))
    rows.append(["The five clips, in JM", *bd_rates(jm, {name: jm_abs[name] for name in CLIPS}), *[""] * 4])
    return markdown(["`--abs` against standard syntax", *map(Column.title, columns)], rows)


def edge(bench: Bench) -> str:
    ranges = [[20, 24, 28, 32], [32, 36, 40, 44]]
    deltas = [Column(name, ranges, tables.label(name)) for name in ("bd_rate_y", "bd_rate_yuv")]
    return table([*deltas, Column("delta_bits"), TIME, RD_COSTS], bench.study("edge", CLIPS, 4))


def variation(bench: Bench) -> str:
    columns = [*BD_RATES, Column("delta_bits", [[28]]), TIME, RD_COSTS]
    return table(columns, bench.study("variation", CLIPS, 4), without=["full"])  # which `edge` shows


def motion(bench: Bench) -> str:
    columns = [*BD_RATES, TIME, Column("fewer:sads"), Column("change:rd_costs.intra")]
    wider = ["full-32", "diamond-32", "mvfast-32"]
    return table(columns, bench.study("motion", VIDEOS, 10), without=wider)


def hevc(bench: Bench) -> str:
    dropped = [
        Column(f"share:dropped.{n}x{n}/candidates.{n}x{n}", heading=f"Dropped, {n}x{n}") for n in (8, 16)
    ]
    return table([*BD_RATES, TIME, RD_COSTS, *dropped], bench.study("hevc", CLIPS, 1))


def modern(bench: Bench) -> str:
    return table([*BD_RATES, TIME], bench.study("modern", VIDEOS, 9))


def ideas(bench: Bench) -> str:
    studies = [bench.study(str(EXAMPLES / f"{name}.toml"), VIDEOS, 10) for name in IDEAS]
    return table([*BD_RATES, Column("bd_rate_ssim")], *studies)
