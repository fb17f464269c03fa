"""Tells an observer what does not stop decoding."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bitskip.decoder.codec import Observer
    from bitskip.picture.errors import StreamError

MAX_REMEMBERED = 1024


class Reporter:
    """Each codec's checker is one. Without an observer it does nothing."""

    def __init__(self, observer: Observer | None) -> None:
        self._observer = observer
        self._told: set[str] = set()

    def report(self, error: StreamError) -> None:
        if self._observer:
            self._observer.violation(error)

    def report_once(self, error: StreamError) -> None:
        """For what tends to repeat with every picture."""
        if self._is_new(f"{error.element}: {error.reason}"):
            self.report(error)

    def check_picture(self, job: Any) -> None:
        """Is given each of the codec's jobs once it is decoded, in decoding order."""

    def _is_new(self, key: str) -> bool:
        is_new = key not in self._told
        if len(self._told) < MAX_REMEMBERED:
            self._told.add(key)
        return is_new
