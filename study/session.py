"""A study from plan to results: finds the runs that are kept, makes the others, and compares them."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import Any

from bitskip.conformance.extras import require_extra
from bitskip.picture.errors import BitskipError, BitskipWarning, MediaError, OptionError
from bitskip.studies import schedule
from bitskip.studies.plan import PathLike, Plan, load_plan
from bitskip.studies.report.files import write_results
from bitskip.studies.results import Results, failure_summary, is_results_file, load_results, results_of
from bitskip.studies.run import Run
from bitskip.studies.store import Store, source_version
from bitskip.studies.worker import Outcome

__all__ = ["complete", "failure_summary", "run_study", "study"]

Progress = Callable[[str, int], AbstractContextManager[Callable[[], object]]]  # given a title and a count


def study(
    plan: PathLike | Mapping[str, Any],
    output: PathLike,
    *,
    clips: Sequence[PathLike] = (),
    frames: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> Results:
    """Runs a plan, writes its report into the folder `output`, and returns what results.json holds.

    `plan` is a TOML file, a built-in plan's name, or a dict with a plan's keys; `clips` and `frames` replace
    its own. Runs that `output` keeps are not made again, unless `fresh`. Runs that fail are listed under
    "failures", with a warning; it is an error if all do. Given a results.json, it only writes the report.
    """
    clips = [clips] if isinstance(clips, str | os.PathLike) else list(clips)
    results = run_study(plan, Path(output), clips, frames, jobs=jobs, scheduler=scheduler, fresh=fresh)
    if results["failures"]:
        warnings.warn(failure_summary(results), BitskipWarning, stacklevel=2)
    return results


def run_study(
    plan: PathLike | Mapping[str, Any],
    output: Path,
    clips: Sequence[PathLike],
    frames: int | None,
    progress: Progress = lambda title, count: nullcontext(lambda: None),
    **resources: Any,
) -> Results:
    """`resources` are keywords of `complete`."""
    require_extra("study", "bjontegaard", "jinja2", "matplotlib")
    if is_results_file(plan):
        if clips or frames:
            raise OptionError("results are reported as they are, so clips and frames do not apply")
        results = load_results(Path(plan))
    else:
        checked = load_plan(plan, clips, frames)
        with progress(checked.title, len(checked.places)) as advance:
            results = _run_plan(checked, output, advance=advance, **resources)
    write_results(results, output)
    return results


def _run_plan(plan: Plan, output: Path, **resources: Any) -> Results:
    runs = [
        Run(plan.clips[clip], plan.frames, plan.variants[name] | step) for clip, name, step in plan.places
    ]
    outcomes = complete(runs, output / "runs", **resources)
    for notice in sorted({notice for outcome in outcomes for notice in outcome.get("notices", ())}):
        warnings.warn(notice, BitskipWarning, stacklevel=4)
    results = results_of(plan, outcomes)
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


def _check_resources(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 0):
        raise OptionError(f"jobs must be a whole number, or 0 for all cores, not {jobs!r}")
    if scheduler is not None:
        if not isinstance(scheduler, str) or not scheduler:
            raise OptionError(f"scheduler must be an address such as tcp://host:8786, not {scheduler!r}")
        require_extra("cluster", "distributed")
