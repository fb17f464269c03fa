"""Runs picture jobs, several at a time, and turns their results into frames in output order."""

from __future__ import annotations

from collections import deque
from heapq import heappop, heappush
from threading import current_thread
from typing import TYPE_CHECKING

from bitskip.decoder.h264.survey import survey
from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from collections.abc import Iterator
    from concurrent.futures import Future, ThreadPoolExecutor

    from bitskip.decoder.codec import Settings
    from bitskip.decoder.h264.checks import Checker
    from bitskip.decoder.h264.picture_job import PictureJob
    from bitskip.picture.frame import Frame

THREAD_NAME = "bitskip-decoder"
MACROBLOCKS_IN_FLIGHT = 100_000  # bounds the memory that threads add
LARGE_ARRAYS = {
    "coefficients",
    "prediction",
    "residual",
    "unfiltered",
}  # each as large as two pictures or more


class OutputOrder:
    """C.4.5.3, for frames that own their samples: only their order matters, not the buffer's fullness."""

    def __init__(self, checker: Checker) -> None:
        self._checker = checker
        self._held: list[tuple[int, int, Frame]] = []
        self._last_count: int | None = None
        self._extra_depth = 0  # grows when a stream reorders more than it says

    def add(self, job: PictureJob, frame: Frame) -> Iterator[Frame]:
        if self._last_count is not None and job.output_count < self._last_count:
            reason = "the picture comes too late for its place in output order"
            self._checker.report(StreamError(reason, frame=job.picture.index, byte=job.offset))
            self._extra_depth += 1
            yield from self.flush()
        heappush(self._held, (job.output_count, job.picture.index, frame))
        while len(self._held) > min(
            job.sequence.reorder_depth + self._extra_depth, job.sequence.max_held_frames
        ):
            self._last_count, _, frame = heappop(self._held)
            yield frame

    def flush(self) -> Iterator[Frame]:
        self._last_count = None
        while self._held:
            yield heappop(self._held)[2]


class Pipeline:
    """Jobs start and retire in decoding order, so frames and errors do not depend on the threads."""

    def __init__(self, settings: Settings, checker: Checker) -> None:
        self._settings, self._checker = settings, checker
        self._jobs: deque[tuple[PictureJob, Future[None] | None]] = deque()
        self._pool: ThreadPoolExecutor | None = None
        self.output = OutputOrder(checker)
        self.has_failed = False
        self.has_shown = False
        self.withheld = 0  # pictures that are not shown, since they are not sound

    def submit(self, job: PictureJob) -> None:
        if self._settings.threads == 1:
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

    def _room(self, job: PictureJob) -> int:
        weight = job.sequence.macroblock_count * (1 + 2 * len(self._settings.blocks & LARGE_ARRAYS))
        return min(self._settings.threads + 2, max(MACROBLOCKS_IN_FLIGHT // weight, 1))

    def _retire(self, job: PictureJob) -> Iterator[Frame]:
        if job.frame is None:
            self.has_failed = True
            self.close()
            raise job.errors[0]
        self._checker.check_picture(job)
        if job.starts_counts:
            yield from self.output.flush()
        job.picture.is_sound = _predicts_soundly(job) if job.is_shown is None else job.is_shown
        if job.picture.is_sound:
            self.has_shown = True
            observer = self._settings.observer
            frame, job.frame = observer.decoded(job.frame) if observer else job.frame, None
            yield from self.output.add(job, frame)
        else:
            self.withheld += 1


def _predicts_soundly(job: PictureJob) -> bool:
    used = survey(job.picture).used_pictures
    pictures = (frame.picture for coded in job.slices for frames in coded.lists for frame in frames)
    return all(picture.is_sound for picture in pictures if picture and picture.index in used)
