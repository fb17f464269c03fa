"""Runs picture jobs, several at a time, and turns their results into frames in output order."""

from __future__ import annotations

from collections import deque
from dataclasses import replace
from heapq import heappop, heappush
from threading import current_thread
from typing import TYPE_CHECKING

from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from collections.abc import Container, Iterator
    from concurrent.futures import Future, ThreadPoolExecutor

    from bitskip.decoder.codec import Settings
    from bitskip.decoder.job import Job
    from bitskip.decoder.reporter import Reporter
    from bitskip.picture.frame import Frame

THREAD_NAME = "bitskip-decoder"
SAMPLES_IN_FLIGHT = 25_600_000  # of luma; bounds the memory that threads add
LARGE_ARRAYS = {"coefficients", "prediction", "residual", "unfiltered"}  # each two pictures or more


class OutputOrder:
    """Bumping (H.264 C.4.5.3, HEVC C.5.2). Frames own their samples, so no buffer's fullness matters."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._held: list[tuple[int, int, Frame]] = []
        self._last_count: int | None = None
        self._extra_depth = 0  # grows when a stream reorders more than it says

    def add(self, job: Job, frame: Frame) -> Iterator[Frame]:
        if self._last_count is not None and job.output_count < self._last_count:
            reason = "the picture comes too late for its place in output order"
            self._reporter.report(StreamError(reason, frame=job.index, byte=job.offset))
            self._extra_depth += 1
            yield from self.flush()
        heappush(self._held, (job.output_count, job.index, frame))
        stated, most = job.reorder_limits
        while len(self._held) > min(stated + self._extra_depth, most):
            self._last_count, _, frame = heappop(self._held)
            yield frame

    def flush(self, discards: Container[int] = ()) -> Iterator[Frame]:
        self._last_count = None
        while self._held:
            _, index, frame = heappop(self._held)
            if index not in discards:
                yield frame


class Pipeline:
    """Jobs start and retire in decoding order, so frames and errors do not depend on the threads."""

    def __init__(self, settings: Settings, reporter: Reporter) -> None:
        self._settings, self._reporter = settings, reporter
        self._jobs: deque[tuple[Job, Future[None] | None]] = deque()
        self._pool: ThreadPoolExecutor | None = None
        self.output = OutputOrder(reporter)
        self.is_ending = False
        self.has_failed = False
        self.has_shown = False
        self.withheld = 0  # pictures that are not shown, since they are not sound

    def submit(self, job: Job) -> None:
        if self._settings.threads == 1 or (self.is_ending and not self._pool):  # one picture needs no threads
            job.run()
            self._jobs.append((job, None))
            return
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(self._settings.threads, THREAD_NAME)
        self._jobs.append((job, self._pool.submit(job.run)))

    def frames(self, wait: bool = False) -> Iterator[Frame]:
        """Retires the jobs that are done, and as many more as must make room; with `wait`, all."""
        while self._jobs:
            job, future = self._jobs[0]
            if future:
                if not (wait or future.done() or len(self._jobs) > self._room(job)):
                    return
                future.result()
            self._jobs.popleft()
            yield from self._retire(job)

    def close(self) -> None:
        """Drops jobs from the last back to one that has started, which may wait for any before it."""
        while self._jobs and (future := self._jobs.pop()[1]) and future.cancel():
            pass
        self._jobs.clear()
        if self._pool:  # the garbage collector may call this in a worker, which cannot wait for itself
            self._pool.shutdown(wait=not current_thread().name.startswith(THREAD_NAME))

    def _room(self, job: Job) -> int:
        weight = job.luma_samples * (1 + 2 * len(self._settings.blocks & LARGE_ARRAYS))
        return min(self._settings.threads + 2, max(SAMPLES_IN_FLIGHT // weight, 1))

    def _retire(self, job: Job) -> Iterator[Frame]:
        observer, frame, failure = self._settings.observer, job.frame, job.failure
        if frame and frame.coding and job.tag is not None:
            frame = frame._with(coding=replace(frame.coding, tag=job.tag))
        if failure:
            self.has_failed = True
            self.close()
            if frame and observer:
                observer.damaged(frame)
            raise failure
        job.frame = None
        for error in job.errors:
            self._reporter.report(error)
        self._reporter.check_picture(job)
        if job.starts_counts:
            yield from self.output.flush(job.discards)
        if not job.is_sound():
            self.withheld += 1
        elif frame and job.is_output:
            self.has_shown = True
            yield from self.output.add(job, observer.decoded(frame) if observer else frame)
