"""A run in a worker's process."""

from __future__ import annotations

import warnings
from typing import Any
from weakref import WeakKeyDictionary

from bitskip.conformance.workers import Worker, WorkerDied, one_line
from bitskip.picture.errors import BitskipError, BitskipWarning
from bitskip.studies.inputs import Inputs
from bitskip.studies.run import Run, measure
from bitskip.studies.store import build_version, source_version

Outcome = dict[str, Any]  # what `measure` gives, or {"error": why not}

_code_of: WeakKeyDictionary[Worker, tuple[str, str]] = WeakKeyDictionary()


def perform(worker: Worker, run: Run, identity: dict[str, Any]) -> Outcome:
    if (code := (source_version(), build_version())) != _code_of.get(worker):
        worker.close()  # on a cluster, a process outlives many edits
        _code_of[worker] = code
    try:
        return worker.call(attempt, run, identity)
    except WorkerDied as cause:
        return {"error": f"the run's process died: {cause}"}
    finally:
        if run.has_users_code:
            worker.close()  # with the user's modules, which may keep state or be edited before the next run


def attempt(run: Run, identity: dict[str, Any]) -> Outcome:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", BitskipWarning)
            _require_identity(run, identity)
            inputs = Inputs() if run.has_users_code else None
            outcome = measure(run) | {"inputs": inputs.digests(run.clip) if inputs else {}}
            _require_identity(run, identity)
    except (Exception, SystemExit) as error:
        return {"error": one_line(error)}
    notices = {str(notice.message) for notice in caught if notice.category is BitskipWarning}
    return outcome | {"notices": sorted(notices)}


def _require_identity(run: Run, planned: dict[str, Any]) -> None:
    """Another machine may have other files, and a file may be edited while a study runs."""
    for part, found in run.identity(source_version()).items():
        if found != planned[part]:
            raise BitskipError(f"not the same {part} on the worker as when the study started")
