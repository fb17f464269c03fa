"""Makes up the tree units that could not be decoded."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from bitskip.picture.memory import Array

Planes = Sequence[Array]


def _fill_from_neighbours(
    plane: Array, rows: slice, columns: slice, below_is_known: bool, depth: int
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
        block[:] = plane[rows, columns.start - 1, None] if columns.start else 1 << (depth - 1)


def _runs(missing: Sequence[int], across: int) -> Iterator[tuple[int, int, int, bool]]:
    """The row, first column and end of each stretch of holes, and whether there are none just below it."""
    holes = set(missing)
    keys = (
        (address - index, address // across, address + across not in holes)
        for index, address in enumerate(missing)
    )
    done = 0
    for (_, row, is_supported), run in groupby(keys):
        first, length = missing[done] % across, len(list(run))
        yield row, first, first + length, is_supported
        done += length


def conceal(
    planes: Planes, missing: Sequence[int], tree_size: int, depths: tuple[int, int], earlier: Planes | None
) -> None:
    """Copies from an earlier picture if there is one. `missing` is in raster order."""
    for row, first, end, is_supported in _runs(missing, -(-planes[0].shape[1] // tree_size)):
        for component, plane in enumerate(planes):
            size = tree_size // 2 if component else tree_size
            rows, columns = slice(size * row, size * (row + 1)), slice(size * first, size * end)
            if earlier:
                plane[rows, columns] = earlier[component][rows, columns]
            else:
                _fill_from_neighbours(
                    plane, rows, columns, is_supported and rows.stop < len(plane), depths[component > 0]
                )
