"""A study from plan to results: finds the runs that are kept, makes the others, and compares them."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

from bitskip.picture.errors import BitskipError, BitskipWarning, MediaError, OptionError
from bitskip.studies import schedule
from bitskip.studies.compare import Record, compare, value_of
from bitskip.studies.files import write_results
from bitskip.studies.plan import PathLike, Plan, load_plan
from bitskip.studies.run import Run
from bitskip.studies.store import Store, source_version
from bitskip.studies.worker import Outcome

RESULTS_VERSION = 1


def study(
    plan: PathLike | Mapping[str, Any],
    output: PathLike,
    *,
    clips: Sequence[PathLike] = (),
    frames: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> Record:
    """Runs a plan, writes its report into the folder `output`, and returns what results.json holds.

    `plan` is a TOML file, a built-in plan's name, or a dict with a plan's keys; `clips` and `frames` replace
    its own. Runs that `output` keeps are not made again, unless `fresh`. Runs that fail are listed under
    "failures", with a warning; it is an error if all do.
    """
    checked = load_plan(plan, [clips] if isinstance(clips, str | os.PathLike) else list(clips), frames)
    results = run_plan(checked, Path(output), jobs=jobs, scheduler=scheduler, fresh=fresh)
    write_results(results, Path(output))
    if results["failures"]:
        warnings.warn(failure_summary(results), BitskipWarning, stacklevel=2)
    return results


def run_plan(
    plan: Plan,
    output: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    advance: Callable[[], object] = lambda: None,
) -> Record:
    _require_extra("study", "bjontegaard", "jinja2", "matplotlib")
    # Variants change fastest, so that a machine whose speed drifts treats them all alike.
    places = list(product(plan.clips, plan.qps, plan.variants))
    runs = [Run(plan.clips[clip], plan.frames, plan.variants[name] | {"qp": qp}) for clip, qp, name in places]
    outcomes = complete(runs, output / "runs", jobs=jobs, scheduler=scheduler, fresh=fresh, advance=advance)
    for notice in sorted({notice for outcome in outcomes for notice in outcome.get("notices", ())}):
        warnings.warn(notice, BitskipWarning, stacklevel=3)
    records = [
        {"clip": clip, "variant": name, "qp": qp} | {key: outcome[key] for key in outcome if key != "notices"}
        for (clip, qp, name), outcome in zip(places, outcomes, strict=True)
    ]
    results = _results(plan, records)
    if not results["runs"]:
        raise BitskipError(failure_summary(results))  # rather than replace an earlier report by an empty one
    return results


def complete(
    runs: Sequence[Run],
    folder: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    advance: Callable[[], object] = lambda: None,
) -> list[Outcome]:
    """Each run's outcome. One is kept as soon as it is known; a failure is not, and so is tried again."""
    _check_resources(jobs, scheduler)
    try:
        version = source_version()
        identities = [run.identity(version) for run in runs]
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MediaError(f"cannot use {error.filename}: {error.strerror}") from error
    store = Store(folder)
    outcomes: dict[int, Outcome] = {}
    missing: dict[str, list[int]] = {}  # variants may be alike, and clips too
    for index, identity in enumerate(identities):
        if not fresh and (kept := store.get(identity)):
            outcomes[index] = kept
            advance()
        else:
            missing.setdefault(json.dumps(identity, sort_keys=True), []).append(index)

    groups = list(missing.values())
    tasks = [(runs[first], identities[first]) for first, *_ in groups]
    work = (
        schedule.on_cluster(tasks, scheduler)
        if scheduler and tasks
        else schedule.on_this_machine(tasks, jobs)
    )
    with closing(work):
        for task, outcome in work:
            if "error" not in outcome:
                store.put(tasks[task][1], outcome)
            for index in groups[task]:
                outcomes[index] = outcome
                advance()
    return [outcomes[index] for index in range(len(runs))]


def failure_summary(results: Record) -> str:
    failed, first = len(results["failures"]), results["failures"][0]
    where = f"{first['clip']}, {first['variant']}, QP {first['qp']}"
    return f"{failed} of {failed + len(results['runs'])} runs failed; the first is {where}: {first['error']}"


def _results(plan: Plan, records: list[Record]) -> Record:
    runs = [record for record in records if "error" not in record]
    pairs = [(anchor, name) for anchor in plan.anchors for name in plan.variants if name != anchor]
    comparisons = [row for anchor, name in pairs for row in compare(runs, anchor, name, plan.qps)]
    overall = {(row["anchor"], row["variant"]): row for row in comparisons if row["clip"] is None}

    def with_ours(figure: Record) -> Record:
        row = overall.get((figure["anchor"], figure["variant"]))
        return figure | {"measured": row and value_of(figure["measure"], row)}

    return {
        "version": RESULTS_VERSION,
        "title": plan.title,
        "code": source_version(),
        "clips": {name: str(path) for name, path in plan.clips.items()},
        "qps": plan.qps,
        "anchors": plan.anchors,
        "variants": plan.variants,
        "runs": runs,
        "failures": [record for record in records if "error" in record],
        "comparisons": comparisons,
        "paper": plan.paper and plan.paper | {"figures": [with_ours(one) for one in plan.paper["figures"]]},
    }


def _check_resources(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 0):
        raise OptionError(f"jobs must be a whole number, or 0 for all cores, not {jobs!r}")
    if scheduler is not None:
        if not isinstance(scheduler, str) or not scheduler:
            raise OptionError(f"scheduler must be an address such as tcp://host:8786, not {scheduler!r}")
        _require_extra("cluster", "distributed")


def _require_extra(extra: str, *modules: str) -> None:
    for module in modules:
        if not find_spec(module):
            raise BitskipError(
                f"{module} is not installed; in Bitskip's folder, run: pip install '.[{extra}]'"
            )
