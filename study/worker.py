"""Runs happen in a process of their own.

So a run that crashes takes no other with it, and the process's CPU time is the run's alone, even under a Dask
worker with many threads. `multiprocessing` would not do: Dask's workers may not start its processes, and it
imports the user's script again.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
import warnings
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from bitskip.picture.errors import BitskipError, BitskipWarning
from bitskip.studies.run import FUNCTION_OPTIONS, Run, measure
from bitskip.studies.store import build_version, source_version

Outcome = dict[str, Any]  # what `measure` gives, or {"error": why not}


class Worker:
    """The parent's end. The process starts when it is first needed, and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._code = ("", "")

    def perform(self, run: Run, identity: dict[str, Any]) -> Outcome:
        if (code := (source_version(), build_version())) != self._code:
            self.close()  # on a cluster, a process outlives many edits
            self._code = code
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        assert process.stdin and process.stdout
        try:
            pickle.dump((run, identity), process.stdin)
            process.stdin.flush()
            outcome = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            status = process.returncode
            cause = signal.strsignal(-status) if status < 0 else f"status {status}"
            return {"error": f"the run's process died: {cause}"}
        if run.options.keys() & FUNCTION_OPTIONS:
            self.close()  # with the user's modules, which may keep state or be edited before the next run
        return outcome

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


def serve() -> None:
    """The child's end: runs come on standard input, and outcomes go to standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # for what a user's function prints
    inbox: SimpleQueue[tuple[Run, dict[str, Any]]] = SimpleQueue()

    def listen() -> None:
        """Goes on during a run, so that the process never outlives a parent that was killed."""
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        outcome = attempt(*inbox.get())
        sys.stdout.flush()
        pickle.dump(outcome, replies)
        replies.flush()


def attempt(run: Run, identity: dict[str, Any]) -> Outcome:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", BitskipWarning)
            _require_identity(run, identity)
            outcome = measure(run)
            _require_identity(run, identity)
    except (BitskipError, OSError) as error:
        return {"error": str(error)}
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return {"error": f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"}
    notices = {str(notice.message) for notice in caught if notice.category is BitskipWarning}
    return outcome | {"notices": sorted(notices)}


def _require_identity(run: Run, planned: dict[str, Any]) -> None:
    """Another machine may have other files, and a file may be edited while a study runs."""
    for part, found in run.identity(source_version()).items():
        if found != planned[part]:
            raise BitskipError(f"not the same {part} on the worker as when the study started")


if __name__ == "__main__":
    serve()
