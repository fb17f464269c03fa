"""Calls functions in processes of their own.

So a crash or a hang takes nothing else with it, and a process's CPU time is one call's alone.
`multiprocessing` would not do: Dask's workers may not start its processes, and it imports the user's script
again.
"""

from __future__ import annotations

import os
import pickle
import select
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from bitskip.picture.cores import core_count
from bitskip.picture.errors import BitskipError

Result = TypeVar("Result")


class WorkerDied(BitskipError):
    """The message is the cause, such as "Segmentation fault"."""


class Worker:
    """The parent's end. The process starts when it is first needed, and again after it has been closed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., Result], *arguments: Any, seconds: float | None = None) -> Result:
        """The function must catch its own exceptions."""
        request = pickle.dumps((function, arguments))
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=0,  # so that what it starts ends with it, and Ctrl-C is the parent's alone
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        assert process.stdin and process.stdout
        try:
            process.stdin.write(request)
            process.stdin.flush()
            if seconds is None or select.select([process.stdout], [], [], seconds)[0]:
                return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            status = process.wait()
            raise WorkerDied(signal.strsignal(-status) if status < 0 else f"status {status}") from None
        self.close()
        raise WorkerDied(f"no answer in {seconds:g} seconds")

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                os.killpg(process.pid, signal.SIGKILL)


class Workers:
    """Some workers, or one for each core. Each task has one to itself while it runs."""

    def __init__(self, count: int | None = None) -> None:
        self.count = count or core_count()
        self._all = [Worker() for _ in range(self.count)]
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._all:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(self.count)

    def submit(self, task: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Calls `task(worker, *arguments)` on a thread."""

        def run() -> Result:
            worker = self._idle.get()
            try:
                return task(worker, *arguments)
            finally:
                self._idle.put(worker)

        return self._threads.submit(run)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.close()


def one_line(error: BaseException) -> str:
    """What a function in a worker can say of an exception."""
    if isinstance(error, BitskipError | OSError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"


def serve() -> None:
    """The child's end: calls come on standard input, and results go to standard output."""
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # it may print, though it is not in the foreground
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # for what a user's function prints
    inbox: SimpleQueue[tuple[Callable[..., Any], tuple[Any, ...]]] = SimpleQueue()

    def listen() -> None:
        """Goes on during a call, so that the process never outlives a parent that was killed."""
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:
            os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = inbox.get()
        result = function(*arguments)
        sys.stdout.flush()
        pickle.dump(result, replies)
        replies.flush()


if __name__ == "__main__":
    serve()
