"""One picture's work as the pipeline sees it, and what becomes of a damaged picture."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bitskip.decoder.codec import OUT_OF_MEMORY, Settings
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.frame import Frame, sample_type

if TYPE_CHECKING:
    from collections.abc import Container

    from bitskip.picture.stored import StoredPlane


class IncompletePicture(StreamError):
    """No slice covers part of a picture."""


@dataclass(eq=False, repr=False, kw_only=True)
class Job(ABC):
    """The stream's thread collects a picture's slices in it; then any thread runs it."""

    settings: Settings
    offset: int  # of the first slice in the stream
    output_count: int  # orders the output
    starts_counts: bool = False  # all pictures before it leave before it
    discards: Container[int] = ()  # the indices of those among them that leave without being output
    is_output: bool = True  # False if the stream says so
    tag: object = None  # of the chunk in which the first slice starts

    frame: Frame | None = None
    errors: list[StreamError] = field(default_factory=list)  # damage, in stream order

    @property
    @abstractmethod
    def index(self) -> int:
        """In decoding order."""

    @property
    @abstractmethod
    def luma_samples(self) -> int: ...

    @property
    @abstractmethod
    def reorder_limits(self) -> tuple[int, int]:
        """How many frames may wait for their turn: by the stream's word, and at most if it breaks that."""

    @abstractmethod
    def _decode(self) -> None:
        """Fills in `errors` and, if `makes_frame`, `frame`. Even after a fault, no other job waits."""

    def _frame_of(self, planes: list[StoredPlane], depths: tuple[int, int], **others: Any) -> Frame:
        """`planes` lie in the picture's own memory."""
        depth, unequal_depths = max(depths), depths if depths[0] != depths[1] else None
        if self.settings.lends_planes and not unequal_depths:
            return Frame._over(planes, depth=depth, **others)
        y, u, v = (plane.as_array().astype(sample_type(depth), copy=False) for plane in planes)
        return Frame(y, u, v, depth, unequal_depths=unequal_depths, **others)

    def is_sound(self) -> bool:
        """False if it depends on what came before the stream's start. Asked once, in decoding order."""
        return True

    def run(self) -> None:
        try:
            self._decode()
        except MemoryError:
            self.frame = None
            self.errors = [UnsupportedError(OUT_OF_MEMORY, frame=self.index, byte=self.offset)]

    @property
    def must_stop(self) -> bool:
        """Whether the remaining slices are left undecoded."""
        return bool(self.errors) and not self.settings.conceal

    @property
    def makes_frame(self) -> bool:
        observer = self.settings.observer
        return not self.must_stop or bool(observer and observer.wants_damaged)

    @property
    def failure(self) -> StreamError | None:
        """After `run`: the error that ends decoding."""
        return self.errors[0] if self.must_stop or (self.errors and self.frame is None) else None
