"""What readers of pictures and of streams share: an input that is closed however the reading ends."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self, TypeVar

from bitskip.media.input import Input, Source
from bitskip.picture.errors import MediaError

Item = TypeVar("Item")


class Reader(Iterator[Item]):
    """Opens its source at once, so that a wrong file is refused before any work starts."""

    def __init__(self, source: Source) -> None:
        self._resources = ExitStack()
        with ExitStack() as resources:
            self._input = Input(source)
            resources.callback(self._input.close)
            if not self._input.peek(1):
                raise MediaError(f"{self._input.name} is empty")
            self._items = self._open(self._input, resources)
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
            self.close()
            raise

    def fileno(self) -> int:
        return self._input.fileno()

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
