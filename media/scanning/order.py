"""Output order for pictures that stay in decoding order."""

from __future__ import annotations

import itertools
from collections import deque
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Generic, TypeVar

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

MAX_REORDERING = 16  # no decoder holds more frames back

Item = TypeVar("Item")


class Reordering(Generic[Item]):
    """Calls `place` on each item in output order, and then lets it go in the order in which it came."""

    def __init__(self, place: Callable[[Item], None]) -> None:
        self._place = place
        self._numbers = itertools.count()
        self._queue: deque[tuple[int, Item]] = deque()
        self._unplaced: list[tuple[tuple[int, int], int, Item]] = []

    def add(self, item: Item, order: tuple[int, int] | None) -> Iterator[Item]:
        """An item without an order only keeps its place in the queue."""
        number = next(self._numbers)
        self._queue.append((number, item))
        if order is not None:
            heappush(self._unplaced, (order, number, item))
        return self._released(MAX_REORDERING)

    def flush(self) -> Iterator[Item]:
        return self._released(0)

    def _released(self, held: int) -> Iterator[Item]:
        while len(self._unplaced) > held:
            self._place(heappop(self._unplaced)[2])
        first_unplaced = min((number for _, number, _ in self._unplaced), default=float("inf"))
        while self._queue and self._queue[0][0] < first_unplaced:
            yield self._queue.popleft()[1]
