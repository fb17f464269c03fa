"""Shares runs among this machine's cores, or among the workers of a Dask cluster."""

from __future__ import annotations

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, as_completed
from contextlib import closing
from typing import Any

from bitskip.conformance.workers import Worker, Workers
from bitskip.picture.errors import BitskipError, notify
from bitskip.studies.run import Run
from bitskip.studies.worker import Outcome, perform

CONNECT_SECONDS = 10

Task = tuple[Run, dict[str, Any]]  # a run and its identity
Outcomes = Generator[tuple[int, Outcome], None, None]  # with each task's index, as they finish

_dask_thread = threading.local()


def on_this_machine(tasks: Sequence[Task], jobs: int | None = None) -> Outcomes:
    with closing(Workers(jobs)) as workers:
        indexes = {workers.submit(perform, *task): index for index, task in enumerate(tasks)}
        for future in as_completed(indexes):
            yield indexes[future], future.result()


def on_cluster(tasks: Sequence[Task], address: str) -> Outcomes:
    """Dask gives the runs of a worker that dies to the others."""
    import distributed

    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BitskipError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        if not client.nthreads():
            notify(f"waiting for a worker to join {address}")
        indexes = {client.submit(_perform_on_dask, task, pure=False): i for i, task in enumerate(tasks)}
        for future in distributed.as_completed(indexes, loop=client.loop):
            try:
                outcome = future.result()
            except CancelledError as error:
                raise BitskipError(f"lost the Dask scheduler at {address}; finished runs are kept") from error
            except Exception as error:
                outcome = {"error": f"Dask could not do the run: {type(error).__name__}: {error}"}
            yield indexes[future], outcome


def _perform_on_dask(task: Task) -> Outcome:
    if not hasattr(_dask_thread, "worker"):
        _dask_thread.worker = Worker()
    return perform(_dask_thread.worker, *task)
