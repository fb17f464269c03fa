"""Compares a variant's runs with an anchor's: Bjontegaard deltas, and changes in time and counters."""

from __future__ import annotations

import math
import re
import statistics
import warnings
from collections import Counter
from collections.abc import Sequence, Sized
from typing import Any

from bitskip.studies.timing import is_rough

Record = dict[str, Any]

DELTAS = ("bd_rate_y", "bd_psnr_y", "bd_rate_yuv", "bd_psnr_yuv", "bd_rate_ssim")
AT_EQUAL_QP = ("delta_bits", "delta_psnr_y", "delta_psnr_yuv")
_COUNTER_MEASURE = re.compile(r"(change|fewer):[\w.]+|share:[\w.]+/[\w.]+")


def is_measure(name: str) -> bool:
    return name in (*DELTAS, *AT_EQUAL_QP, "time") or bool(_COUNTER_MEASURE.fullmatch(name))


def value_of(measure: str, comparison: Record) -> float | None:
    """None where the measure has no value, as for a counter that the anchor does not have."""
    kind, _, counter = measure.partition(":")
    if not counter:
        return comparison.get(measure)  # older results have no SSIM
    ours, anchor = Counter[str](comparison["counters"]), Counter[str](comparison["anchor_counters"])
    if not ours:
        return None  # an outside encoder counts nothing
    if kind == "change":
        return _change(anchor[counter], ours[counter])
    if kind == "fewer":
        return anchor[counter] / ours[counter] if ours[counter] else None
    part, whole = counter.split("/")
    return 100 * ours[part] / ours[whole] if ours[whole] else None


def quality_of(run: Record, name: str) -> float:
    """In dB: the PSNR of "y" or "yuv", or "ssim" as x264 gives it. Infinite where there is none."""
    if name != "ssim":
        return run[f"psnr_{name}"]
    return -10 * math.log10(1 - run["ssim_y"]) if run.get("ssim_y", 1) < 1 else math.inf


def delta(name: str, anchor: Sequence[Record], variant: Sequence[Record]) -> float | None:
    """One of DELTAS, by piecewise cubic interpolation. None unless both curves rise, and overlap."""
    import bjontegaard

    _, quantity, quality = name.split("_")
    axes = []
    for runs in (anchor, variant):
        points = sorted({(run["slice_bytes"], quality_of(run, quality)) for run in runs})
        axes += [[rate for rate, _ in points], [psnr for _, psnr in points]]
    if not all(len(axis) > 1 and axis == sorted(set(axis)) and math.isfinite(axis[-1]) for axis in axes):
        return None
    function = bjontegaard.bd_rate if quantity == "rate" else bjontegaard.bd_psnr
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of curves that do not overlap, for which it gives NaN
        value = float(function(*axes, method="pchip", require_matching_points=False, min_overlap=0))
    return value if math.isfinite(value) else None


def compare(
    runs: Sequence[Record], anchor: str, variant: str, qps: Sized, variant_qps: Sized = ()
) -> list[Record]:
    """A comparison for each clip on which both have all their runs, then one over those, with clip None."""
    rows = []
    all_anchor: list[Record] = []
    all_variant: list[Record] = []
    for clip in dict.fromkeys(run["clip"] for run in runs):
        theirs, ours = (
            [r for r in runs if (r["clip"], r["variant"]) == (clip, name)] for name in (anchor, variant)
        )
        if len(theirs) == len(qps) and len(ours) == len(variant_qps or qps):
            deltas = {name: delta(name, theirs, ours) for name in DELTAS}
            rows.append(
                {"clip": clip, "clips": 1, **deltas, **_at_equal_qp(theirs, ours), **_effort(theirs, ours)}
            )
            all_anchor += theirs
            all_variant += ours
    if rows:
        rows.append({"clip": None, "clips": len(rows), **_means(rows), **_effort(all_anchor, all_variant)})
    return [{"anchor": anchor, "variant": variant, **row} for row in rows]


def _at_equal_qp(anchor: Sequence[Record], variant: Sequence[Record]) -> Record:
    """Means over the QPs or CRFs, if both have the same."""
    steps = [[(run.get("qp"), run.get("crf")) for run in runs] for runs in (anchor, variant)]
    if steps[0] != steps[1]:
        return dict.fromkeys(AT_EQUAL_QP)
    changes = [
        (
            100 * (ours["slice_bytes"] / theirs["slice_bytes"] - 1),
            *(ours[k] - theirs[k] for k in ("psnr_y", "psnr_yuv")),
        )
        for theirs, ours in zip(anchor, variant, strict=True)
    ]
    return dict(zip(AT_EQUAL_QP, map(statistics.fmean, zip(*changes, strict=True)), strict=True))


def _effort(anchor: Sequence[Record], variant: Sequence[Record]) -> Record:
    return {
        "time": _change(*(sum(run["cpu_seconds"] for run in runs) for runs in (anchor, variant))),
        "time_is_rough": is_rough(anchor) or is_rough(variant),
        "counters": _total_counters(variant),
        "anchor_counters": _total_counters(anchor),
    }


def _total_counters(runs: Sequence[Record]) -> dict[str, int]:
    return dict(sorted(sum((Counter(run["counters"]) for run in runs), Counter[str]()).items()))


def _change(before: float, after: float) -> float | None:
    return 100 * (after / before - 1) if before else None


def _means(rows: Sequence[Record]) -> Record:
    """Each delta over the clips that have it. "left_out" names the others."""
    values = {name: [row[name] for row in rows if row[name] is not None] for name in (*DELTAS, *AT_EQUAL_QP)}
    left_out = {name: [row["clip"] for row in rows if row[name] is None] for name in DELTAS}
    means = {name: statistics.fmean(values[name]) if values[name] else None for name in values}
    return means | {"left_out": {name: clips for name, clips in left_out.items() if clips and values[name]}}
