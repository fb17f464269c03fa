"""What readers of pictures and of streams share: an input that is closed however the reading ends."""

from __future__ import annotations

import numbers
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self, TypeVar

from bitskip.media.input import Input, Source
from bitskip.picture.errors import MediaError, OptionError

Item = TypeVar("Item")


class Reader(Iterator[Item]):
    """Opens its source at once, so that a wrong file is refused before any work starts."""

    def __init__(self, source: Source, stays_open: bool = False) -> None:
        self._stays_open = stays_open  # after its last item
        self._resources = ExitStack()
        with ExitStack() as resources:
            self.input = Input(source)
            resources.callback(self.input.close)
            if not self.input.peek(1):
                raise MediaError(f"{self.input.name} is empty")
            self._items = self._open(self.input, resources)
            self._resources = resources.pop_all()

    @abstractmethod
    def _open(self, source: Input, resources: ExitStack) -> Iterator[Item]: ...

    @abstractmethod
    def _finished(self, item: Item) -> Item:
        """The last step for each item."""

    def __next__(self) -> Item:
        try:
            return self._finished(next(self._items))
        except BaseException:
            if not self._stays_open:
                self.close()
            raise

    def fileno(self) -> int:
        return self.input.fileno()

    def close(self) -> None:
        self._items = iter(())
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __del__(self) -> None:
        if hasattr(self, "_resources"):
            self.close()


def checked_track(number: int | None) -> int | None:
    if number is not None and (
        isinstance(number, bool) or not isinstance(number, numbers.Integral) or number < 0
    ):
        raise OptionError(f"track must be a whole number from 0, not {number!r}")
    return number and int(number)


def refuse_track(source: Input, number: int | None) -> None:
    """For an input that is no container."""
    if number:
        raise OptionError(f"{source.name} has no video track {number}: it is no container")
