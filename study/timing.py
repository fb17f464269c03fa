"""When a run's time means something."""

from collections.abc import Mapping, Sequence
from typing import Any

ENOUGH_SECONDS = 0.2  # of CPU time; in less, caches and the clock's steps show
MOST_TIMINGS = 5


def needs_repeat(times: Sequence[float]) -> bool:
    return sum(times) < ENOUGH_SECONDS and len(times) < MOST_TIMINGS


def is_rough(runs: Sequence[Mapping[str, Any]]) -> bool:
    """Whether they were too short on average, even with their repeats."""
    return sum(run["cpu_seconds"] * run.get("timings", 1) for run in runs) < 0.9 * ENOUGH_SECONDS * len(runs)
