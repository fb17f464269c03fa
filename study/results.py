"""What a study gives: its runs and their comparisons, as results.json holds them."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from bitskip.picture.errors import OptionError
from bitskip.studies.compare import Record, compare
from bitskip.studies.paper import measured
from bitskip.studies.pickled import Pickled
from bitskip.studies.quality import leave_out_exact_frames
from bitskip.studies.report import tables
from bitskip.studies.store import source_version

if TYPE_CHECKING:
    from bitskip.studies.plan import PathLike, Plan

VERSION = 1
INTERNAL = ("notices", "inputs")  # of a run's outcome


class Results(dict[str, Any]):
    """A dict that a notebook displays as tables and plots."""

    def _repr_html_(self) -> str:
        from bitskip.studies.report.page import render_fragment

        return render_fragment(self)

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        from bitskip.studies.report.markup import as_markdown

        printer.text("\n".join(map(as_markdown, tables.main_tables(self))))


def results_of(plan: Plan, outcomes: Sequence[Record]) -> Results:
    records = [
        {"clip": clip, "variant": name, **step}
        | {key: outcome[key] for key in outcome if key not in INTERNAL}
        for (clip, name, step), outcome in zip(plan.places, outcomes, strict=True)
    ]
    runs = [record for record in records if "error" not in record]
    by_clip = {clip: [run for run in runs if run["clip"] == clip] for clip in plan.clips}
    exact_frames = {clip: leave_out_exact_frames(its) for clip, its in by_clip.items() if its}
    comparisons = [
        row
        for anchor in plan.anchors
        for name in plan.variants
        if anchor in plan.against[name]
        for row in compare(runs, anchor, name, plan.sweeps[anchor].values, plan.sweeps[name].values)
    ]
    results = Results(
        version=VERSION,
        title=plan.title,
        code=source_version(),
        clips={name: str(path) for name, path in plan.clips.items()},
        qps=plan.sweep.values if plan.sweep.option == "qp" else [],
        crfs=plan.sweep.values if plan.sweep.option == "crf" else [],
        anchors=plan.anchors,
        variants={name: _described(plan, name) for name in plan.variants},
        runs=runs,
        failures=[record for record in records if "error" in record],
        exact_frames={clip: frames for clip, frames in exact_frames.items() if frames},
        comparisons=comparisons,
        paper=None,
    )
    if plan.paper:
        figures = [figure | {"measured": measured(figure, results)} for figure in plan.paper["figures"]]
        results["paper"] = plan.paper | {"figures": figures}
    return results


def _described(plan: Plan, name: str) -> Record:
    options = {key: str(one) if isinstance(one, Pickled) else one for key, one in plan.variants[name].items()}
    sweep = plan.sweeps[name]
    return options | ({} if sweep == plan.sweep else {"sweep": {sweep.option: sweep.values}})


def failure_summary(results: Record) -> str:
    failed, first = len(results["failures"]), results["failures"][0]
    where = f"{first['clip']}, {first['variant']}, {tables.step_of(first)}"
    return f"{failed} of {failed + len(results['runs'])} runs failed; the first is {where}: {first['error']}"


def is_results_file(source: object) -> TypeGuard[PathLike]:
    """A plan may have any name, but TOML never starts with a brace."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return False
    with open(source, "rb") as file:
        return file.read(1) == b"{"


def load_results(path: Path) -> Results:
    """Those of any earlier Bitskip too."""
    try:
        results = Results(json.loads(path.read_bytes()))
        if (version := results["version"]) == VERSION:
            results.setdefault("crfs", [])
            results.setdefault("exact_frames", {})
            tables.all_tables(results)  # which meets all that a report needs
            return results
    except (ValueError, LookupError, TypeError, AttributeError):
        raise OptionError(f"{path} is neither a TOML plan nor the results of a study") from None
    raise OptionError(f"{path}: this Bitskip reads results of version {VERSION}, not {version}")
