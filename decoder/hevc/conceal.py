"""Makes up the tree units that could not be decoded."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Planes = Sequence[NDArray[np.uint8]]


def _fill_from_neighbours(
    plane: NDArray[np.uint8], rows: slice, columns: slice, below_is_known: bool
) -> None:
    """Blends from the row above to the row below, or continues whichever side there is."""
    block = plane[rows, columns]
    above = plane[rows.start - 1, columns] if rows.start else None
    below = plane[rows.stop, columns] if below_is_known else None
    if above is not None and below is not None:
        block[:] = np.linspace(above, below, len(block) + 2)[1:-1].round()
    elif above is not None:
        block[:] = above
    elif below is not None:
        block[:] = below
    else:
        block[:] = plane[rows, columns.start - 1, None] if columns.start else 128


def conceal(planes: Planes, missing: Sequence[int], tree_size: int, previous: Planes | None) -> None:
    """Copies from the previous picture if it has the same size. `missing` is in raster order."""
    across, holes = -(-planes[0].shape[1] // tree_size), set(missing)
    for component, plane in enumerate(planes):
        size = tree_size // 2 if component else tree_size
        for address in missing:
            rows, columns = (slice(size * index, size * (index + 1)) for index in divmod(address, across))
            if previous and previous[component].shape == plane.shape:
                plane[rows, columns] = previous[component][rows, columns]
            else:
                _fill_from_neighbours(
                    plane, rows, columns, rows.stop < len(plane) and address + across not in holes
                )
