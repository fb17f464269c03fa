"""A study's results as tables of text, for the terminal and the report alike."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from bitskip.studies.compare import AT_EQUAL_QP, DELTAS, Record, value_of
from bitskip.studies.timing import is_rough

NO_VALUE = "n/a"
ROUGH, PARTIAL = "~", "*"  # marks that a table's notes explain
LABELS = {
    "bd_rate_y": "BD-rate Y",
    "bd_psnr_y": "BD-PSNR Y",
    "bd_rate_yuv": "BD-rate YUV",
    "bd_psnr_yuv": "BD-PSNR YUV",
    "bd_rate_ssim": "BD-rate SSIM",
    "delta_bits": "Bits",
    "delta_psnr_y": "PSNR Y",
    "delta_psnr_yuv": "PSNR YUV",
    "time": "Time",
}
COUNTER_LABELS = {"rd_costs": "RD costs", "sads": "SADs", "satds": "SATDs"}
PART_LABELS = {"rd_area.inter": "Inter RD costs by area", "rd_costs.intra": "Intra RD costs"}


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    rows: list[list[str]]
    name_columns: int  # the columns after these hold figures
    totals: set[int] = field(default_factory=set)  # rows that sum up those above them
    notes: list[str] = field(default_factory=list)


def label(measure: str, qps: Sequence[Sequence[int]] = ()) -> str:
    """`qps` are the ranges that a figure is confined to."""
    if qps:
        ranges = (f"{part[0]}" if len(part) == 1 else f"{part[0]}-{part[-1]}" for part in qps)
        return f"{label(measure)}, QP {' and '.join(ranges)}"
    kind, _, counter = measure.partition(":")
    name = (COUNTER_LABELS | PART_LABELS).get(counter, counter)
    return LABELS.get(measure) or {"change": name, "fewer": f"Fewer {name}"}.get(
        kind, name.replace("/", " / ")
    )


def figure(measure: str, value: float | None) -> str:
    if value is None:
        return NO_VALUE
    if measure in (*DELTAS, *AT_EQUAL_QP):
        return f"{value:+.3f} dB" if "psnr" in measure else f"{value:+.2f}%"
    kind = measure.partition(":")[0]
    return {"fewer": f"{value:.1f}x", "share": f"{value:.1f}%"}.get(kind, f"{value:+.1f}%")


def step_of(run: Record) -> str:
    return f"QP {run['qp']}" if "qp" in run else f"CRF {run['crf']:g}"


def main_tables(results: Record, with_counters: bool = True) -> list[Table]:
    found = [
        comparisons(results, one, each_clip=True, with_counters=with_counters) for one in results["anchors"]
    ]
    return [*found, paper(results)] if results["paper"] else found


def all_tables(results: Record) -> list[Table]:
    counted = [counters(results, anchor) for anchor in results["anchors"]]
    return [*main_tables(results), *counted, runs(results), failures(results), variants(results)]


def comparisons(results: Record, anchor: str, *, each_clip: bool, with_counters: bool = True) -> Table:
    found = [row for row in results["comparisons"] if row["anchor"] == anchor]
    measures = [name for name in (*DELTAS, "time") if any(name in row for row in found)]
    for measure in (f"change:{counter}" for counter in COUNTER_LABELS):
        if with_counters and any(value_of(measure, row) for row in found):
            measures.append(measure)
    count = len(results["clips"])

    def scope(row: Record) -> str:
        return row["clip"] or ("all" if row["clips"] == count else f"{row['clips']} of {count}")

    if count == 1:
        found, each_clip = [row for row in found if row["clip"] is not None], False
    elif not each_clip:
        found = [row for row in found if row["clip"] is None]
    rows = [[row["variant"], scope(row), *(_marked(measure, row) for measure in measures)] for row in found]
    totals = {index for index, row in enumerate(found) if each_clip and row["clip"] is None}
    headings = ["Variant", "Clips", *map(label, measures)]
    return Table(f"Against {anchor}", headings, rows, 2, totals, _notes(results, found))


def _marked(measure: str, row: Record) -> str:
    is_rough = measure == "time" and row.get("time_is_rough", False)
    is_partial = measure in row.get("left_out", ())
    return ROUGH * is_rough + figure(measure, value_of(measure, row)) + PARTIAL * is_partial


def _notes(results: Record, rows: list[Record]) -> list[str]:
    notes = []
    if any(row.get("time_is_rough") for row in rows):
        notes.append(f"{ROUGH} The runs were too short to time well, even when repeated.")
    for row in rows:
        if clips := dict.fromkeys(clip for clips in row.get("left_out", {}).values() for clip in clips):
            notes.append(f"{PARTIAL} For {row['variant']}, without the n/a of {', '.join(clips)}.")
    for clip, planes in results["exact_frames"].items():
        counts = ", ".join(f"{len(frames)} in {plane.upper()}" for plane, frames in planes.items())
        notes.append(f"The PSNR of {clip} leaves out the frames that some run gave exactly: {counts}.")
    return notes


def paper(results: Record) -> Table:
    rows = [
        [
            one["variant"],
            one["anchor"],
            label(one["measure"], one.get("qps", ())),
            one["reported"],
            figure(one["measure"], one["measured"]),
        ]
        for one in results["paper"]["figures"]
    ]
    return Table("Beside the paper", ["Variant", "Against", "Measure", "Paper", "Here"], rows, 3)


def counters(results: Record, anchor: str) -> Table:
    """Over all clips: each variant's count, and its change."""
    found = [row for row in results["comparisons"] if row["anchor"] == anchor and row["clip"] is None]
    found = [row for row in found if row["counters"]]  # an outside encoder counts nothing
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
            step_of(run),
            *(f"{run[key]:,}" for key in ("frames", "slice_bytes")),
            *(f"{run[key]:.3f}" for key in ("psnr_y", "psnr_u", "psnr_v")),
            f"{run['ssim_y']:.5f}" if "ssim_y" in run else NO_VALUE,
            f"{ROUGH * is_rough([run])}{run['cpu_seconds']:.3f}",
        ]
        for run in sorted(
            results["runs"], key=lambda run: (clips.index(run["clip"]), variants.index(run["variant"]))
        )
    ]
    headings = ["Clip", "Variant", "At", "Frames", "Bytes", "PSNR Y", "PSNR U", "PSNR V", "SSIM", "Seconds"]
    return Table("Every run", headings, rows, 2)


def failures(results: Record) -> Table:
    rows = [[run["clip"], run["variant"], step_of(run), run["error"]] for run in results["failures"]]
    return Table("Runs that failed", ["Clip", "Variant", "At", "Error"], rows, 4)


def variants(results: Record) -> Table:
    rows = [
        [name, ", ".join(f"{key} = {value}" for key, value in options.items()) or "the defaults"]
        for name, options in results["variants"].items()
    ]
    return Table("Variants", ["Variant", "Options"], rows, 2)
