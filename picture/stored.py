"""A plane where it lies in a picture's memory. Decoding to a file needs no copy of it, and no NumPy."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import NDArray


class StoredPlane(NamedTuple):
    data: Any  # a Memory
    shape: tuple[int, int]
    sample_bytes: int
    stride: int
    offset: int
    lender: object  # the picture whose memory it is, which is not used again while it is held

    def as_array(self) -> NDArray[Any]:
        """A copy, if it is lent."""
        import numpy as np

        size, memory = self.sample_bytes, np.asarray(self.data)
        array: NDArray[Any] = np.ndarray(self.shape, f"u{size}", memory, self.offset, (self.stride, size))
        return array if self.lender is None else array.copy()
