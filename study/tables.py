"""A study's results as tables of text, for the terminal and the report alike."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from bitskip.studies.compare import DELTAS, Record, value_of

NO_VALUE = "n/a"
LABELS = {
    "bd_rate_y": "BD-rate Y",
    "bd_psnr_y": "BD-PSNR Y",
    "bd_rate_yuv": "BD-rate YUV",
    "bd_psnr_yuv": "BD-PSNR YUV",
    "time": "Time",
}
COUNTER_LABELS = {"rd_costs": "RD costs", "sads": "SADs", "satds": "SATDs"}


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    rows: list[list[str]]
    name_columns: int  # the columns after these hold figures
    totals: set[int] = field(default_factory=set)  # rows that sum up those above them


def label(measure: str) -> str:
    kind, _, counter = measure.partition(":")
    name = COUNTER_LABELS.get(counter, counter)
    return LABELS.get(measure) or {"change": name, "fewer": f"Fewer {name}"}.get(
        kind, name.replace("/", " / ")
    )


def figure(measure: str, value: float | None) -> str:
    if value is None:
        return NO_VALUE
    if measure.startswith("bd_"):
        return f"{value:+.2f}%" if measure.startswith("bd_rate") else f"{value:+.3f} dB"
    kind = measure.partition(":")[0]
    return {"fewer": f"{value:.1f}x", "share": f"{value:.1f}%"}.get(kind, f"{value:+.1f}%")


def comparisons(results: Record, anchor: str, *, each_clip: bool) -> Table:
    found = [row for row in results["comparisons"] if row["anchor"] == anchor]
    measures = [*DELTAS, "time"]
    for measure in (f"change:{counter}" for counter in COUNTER_LABELS):
        if any(value_of(measure, row) for row in found):
            measures.append(measure)
    count = len(results["clips"])

    def scope(row: Record) -> str:
        return row["clip"] or ("all" if row["clips"] == count else f"{row['clips']} of {count}")

    if count == 1:
        found, each_clip = [row for row in found if row["clip"] is not None], False
    elif not each_clip:
        found = [row for row in found if row["clip"] is None]
    rows = [[row["variant"], scope(row), *(figure(m, value_of(m, row)) for m in measures)] for row in found]
    totals = {index for index, row in enumerate(found) if each_clip and row["clip"] is None}
    return Table(f"Against {anchor}", ["Variant", "Clips", *map(label, measures)], rows, 2, totals)


def paper(results: Record) -> Table:
    rows = [
        [
            one["variant"],
            one["anchor"],
            label(one["measure"]),
            one["reported"],
            figure(one["measure"], one["measured"]),
        ]
        for one in results["paper"]["figures"]
    ]
    return Table("Beside the paper", ["Variant", "Against", "Measure", "Paper", "Here"], rows, 3)


def counters(results: Record, anchor: str) -> Table:
    """Over all clips: each variant's count, and its change."""
    found = [row for row in results["comparisons"] if row["anchor"] == anchor and row["clip"] is None]
    names = {name for row in found for name in row["counters"] | row["anchor_counters"]}

    def cell(name: str, row: Record) -> str:
        change = value_of(f"change:{name}", row)
        return f"{row['counters'].get(name, 0):,}" + ("" if change is None else f" ({change:+.1f}%)")

    fullest: Record = max(found, key=lambda row: row["clips"], default={})
    rows = [
        [name, f"{fullest['anchor_counters'].get(name, 0):,}", *(cell(name, row) for row in found)]
        for name in sorted(names, key=lambda name: re.sub(r"\d+", lambda number: number[0].zfill(4), name))
    ]
    return Table(
        f"Counters against {anchor}", ["Counter", anchor, *(row["variant"] for row in found)], rows, 1
    )


def runs(results: Record) -> Table:
    clips, variants = list(results["clips"]), list(results["variants"])
    rows = [
        [
            run["clip"],
            run["variant"],
            *(f"{run[key]:,}" for key in ("qp", "frames", "slice_bytes")),
            *(f"{run[key]:.3f}" for key in ("psnr_y", "psnr_u", "psnr_v", "cpu_seconds")),
        ]
        for run in sorted(
            results["runs"], key=lambda run: (clips.index(run["clip"]), variants.index(run["variant"]))
        )
    ]
    headings = ["Clip", "Variant", "QP", "Frames", "Bytes", "PSNR Y", "PSNR U", "PSNR V", "Seconds"]
    return Table("Every run", headings, rows, 2)


def failures(results: Record) -> Table:
    rows = [[run["clip"], run["variant"], str(run["qp"]), run["error"]] for run in results["failures"]]
    return Table("Runs that failed", ["Clip", "Variant", "QP", "Error"], rows, 4)


def variants(results: Record) -> Table:
    rows = [
        [name, ", ".join(f"{key} = {value}" for key, value in options.items()) or "the defaults"]
        for name, options in results["variants"].items()
    ]
    return Table("Variants", ["Variant", "Options"], rows, 2)
