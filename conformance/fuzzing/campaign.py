"""Many round trips on all cores, and the shrinking of one that fails.

Hypothesis draws cases in this process without waiting for their outcomes, so that a seed gives the same cases
for any number of cores. Once one has failed, its batch is drawn again, and this time Hypothesis is told.
"""

from __future__ import annotations

import functools
import hashlib
import itertools
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st

from bitskip.conformance.fuzzing.case import Case, Failure, Fixed, attempt
from bitskip.conformance.fuzzing.coverage import Coverage
from bitskip.conformance.fuzzing.strategies import changes, clips, depths_for
from bitskip.conformance.workers import Worker, WorkerDied, Workers
from bitskip.picture.frame import Frame

BATCH_SIZE = 10  # after so many, Hypothesis mostly varies earlier cases, which covers much less
PATIENCE = 120  # seconds for one round trip
# An HEVC tree unit is 64 samples wide and its pictures stand alone.
CLIP_LIMITS: dict[str, dict[str, Any]] = {
    "h264": {"largest": 80, "most_frames": 7},
    "hevc": {"largest": 144, "most_frames": 2},
}
SETTINGS = hypothesis.settings(
    max_examples=BATCH_SIZE,
    database=None,
    deadline=None,
    derandomize=False,
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
    verbosity=Verbosity.quiet,
)


def cases(fixed: dict[str, Any], depth: int | None = None, **clip: Any) -> st.SearchStrategy[Case]:
    """`clip` has keywords of `clips`. What cannot be drawn is refused here, before anything is."""
    depths = depths_for(fixed) if depth is None else st.just(depth)
    clips(depth=depth or 8, **clip)
    if depth is not None:
        changes(depth, fixed)

    @functools.cache
    def clips_of(depth: int, codec: str) -> st.SearchStrategy[list[Frame]]:
        return clips(depth=depth, **CLIP_LIMITS[codec] | clip)

    @st.composite
    def case(draw: st.DrawFn) -> Case:
        depth = draw(depths)
        drawn = draw(changes(depth, fixed))
        if "bitrate" in drawn and "passes" not in fixed and draw(st.booleans()):
            drawn["passes"] = 2  # `attempt` makes the first
        return Case(draw(clips_of(depth, drawn["codec"])), drawn)

    return case()


class Campaign:
    def __init__(self, strategy: st.SearchStrategy[Case], fixed: Fixed, workers: Workers) -> None:
        self._strategy, self._fixed, self._workers = strategy, fixed, workers
        self._running: deque[tuple[str, Future[Coverage | Failure]]] = deque()  # each with its batch
        self._failed_batch = ""
        self.passed = 0
        self.coverage = Coverage()
        self.failure: Failure | None = None

    def run(self, count: int, seed: int, advance: Callable[[], None]) -> None:
        """Stops at the first failure. No case runs twice, though every batch starts with the simplest."""
        seen: set[bytes] = set()
        for batch in (f"{seed}/{number}" for number in itertools.count()):
            drawn: list[Case] = []
            self._draw(batch, drawn.append, [Phase.generate])
            for case in drawn:
                if len(seen) < count and (key := _key(case)) not in seen:
                    seen.add(key)
                    self._running.append((batch, self._start(case)))
            self._collect(4 * self._workers.count if len(seen) < count else 0, advance)
            if self.failure or self.passed == count:
                return

    def run_one(self, case: Case) -> None:
        self._running.append(("", self._start(case)))
        self._collect(0, lambda: None)

    def shrink(self, advance: Callable[[], None]) -> None:
        """Replaces the failure by the simplest that is found. One that never comes again stays as it is."""
        assert self.failure
        outcomes: dict[bytes, Coverage | Failure] = {_key(self.failure.case): self.failure}

        def test(case: Case) -> None:
            if (key := _key(case)) not in outcomes:
                outcomes[key] = self._start(case).result()
                advance()
            if isinstance(outcome := outcomes[key], Failure):
                self.failure = outcome  # Hypothesis ends by running the simplest
                raise _Failed

        with suppress(_Failed):
            self._draw(self._failed_batch, test, [Phase.generate, Phase.shrink])

    def _draw(self, batch: str, test: Callable[[Case], None], phases: list[Phase]) -> None:
        @hypothesis.seed(batch)
        @hypothesis.settings(SETTINGS, phases=phases)
        @hypothesis.given(self._strategy)
        def each(case: Case) -> None:
            test(case)

        each()

    def _start(self, case: Case) -> Future[Coverage | Failure]:
        return self._workers.submit(_attempt_in, case, self._fixed)

    def _collect(self, keep: int, advance: Callable[[], None]) -> None:
        while len(self._running) > keep:
            batch, future = self._running.popleft()
            if self.failure:
                future.cancel()
            elif isinstance(outcome := future.result(), Failure):
                self.failure, self._failed_batch, keep = outcome, batch, 0
            else:
                self.passed += 1
                self.coverage.add(outcome)
                advance()


class _Failed(Exception):
    pass


def _attempt_in(worker: Worker, case: Case, fixed: Fixed) -> Coverage | Failure:
    try:
        return worker.call(attempt, case, fixed, seconds=PATIENCE)
    except WorkerDied as cause:
        return Failure(case, f"the round trip's process died: {cause}")


def _key(case: Case) -> bytes:
    return hashlib.sha256(b"".join([str(case).encode(), *(frame.tobytes() for frame in case.clip)])).digest()
