"""Compares a variant's runs with an anchor's: Bjontegaard deltas, and changes in time and counters."""

from __future__ import annotations

import math
import re
import statistics
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

Record = dict[str, Any]

DELTAS = ("bd_rate_y", "bd_psnr_y", "bd_rate_yuv", "bd_psnr_yuv")
_COUNTER_MEASURE = re.compile(r"(change|fewer):[\w.]+|share:[\w.]+/[\w.]+")


def is_measure(name: str) -> bool:
    return name in (*DELTAS, "time") or bool(_COUNTER_MEASURE.fullmatch(name))


def value_of(measure: str, comparison: Record) -> float | None:
    """None where the measure has no value, as for a counter that the anchor does not have."""
    kind, _, counter = measure.partition(":")
    if not counter:
        return comparison[measure]
    ours, anchor = Counter[str](comparison["counters"]), Counter[str](comparison["anchor_counters"])
    if kind == "change":
        return _change(anchor[counter], ours[counter])
    if kind == "fewer":
        return anchor[counter] / ours[counter] if ours[counter] else None
    part, whole = counter.split("/")
    return 100 * ours[part] / ours[whole] if ours[whole] else None


def delta(name: str, anchor: Sequence[Record], variant: Sequence[Record]) -> float | None:
    """One of DELTAS, by piecewise cubic interpolation. None unless both curves rise, and overlap."""
    import bjontegaard

    _, quantity, planes = name.split("_")
    axes = []
    for runs in (anchor, variant):
        points = sorted({(run["slice_bytes"], run[f"psnr_{planes}"]) for run in runs})
        axes += [[rate for rate, _ in points], [psnr for _, psnr in points]]
    if not all(len(axis) > 1 and axis == sorted(set(axis)) and math.isfinite(axis[-1]) for axis in axes):
        return None
    function = bjontegaard.bd_rate if quantity == "rate" else bjontegaard.bd_psnr
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of curves that do not overlap, for which it gives NaN
        value = float(function(*axes, method="pchip", require_matching_points=False, min_overlap=0))
    return value if math.isfinite(value) else None


def compare(runs: Sequence[Record], anchor: str, variant: str, qps: Sequence[int]) -> list[Record]:
    """A comparison for each clip on which both have every QP, then one over those clips, with clip None."""
    rows = []
    all_anchor: list[Record] = []
    all_variant: list[Record] = []
    for clip in dict.fromkeys(run["clip"] for run in runs):
        theirs, ours = (
            [r for r in runs if (r["clip"], r["variant"]) == (clip, name)] for name in (anchor, variant)
        )
        if len(theirs) == len(ours) == len(qps):
            deltas = {name: delta(name, theirs, ours) for name in DELTAS}
            rows.append({"clip": clip, "clips": 1, **deltas, **_effort(theirs, ours)})
            all_anchor += theirs
            all_variant += ours
    if rows:
        means = {name: _mean([row[name] for row in rows]) for name in DELTAS}
        rows.append({"clip": None, "clips": len(rows), **means, **_effort(all_anchor, all_variant)})
    return [{"anchor": anchor, "variant": variant, **row} for row in rows]


def _effort(anchor: Sequence[Record], variant: Sequence[Record]) -> Record:
    return {
        "time": _change(*(sum(run["cpu_seconds"] for run in runs) for runs in (anchor, variant))),
        "counters": _total_counters(variant),
        "anchor_counters": _total_counters(anchor),
    }


def _total_counters(runs: Sequence[Record]) -> dict[str, int]:
    return dict(sorted(sum((Counter(run["counters"]) for run in runs), Counter[str]()).items()))


def _change(before: float, after: float) -> float | None:
    return 100 * (after / before - 1) if before else None


def _mean(values: list[Any]) -> float | None:
    """A mean that left out a clip in silence would mislead."""
    return None if None in values else statistics.fmean(values)
