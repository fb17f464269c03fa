"""8.2.2: slice groups, and the order of macroblocks that follows from them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bitskip.bitstream.fields import Header

    Map = NDArray[np.int64]


def next_addresses(sps: Header, pps: Header, change_cycle: int, rows_per_unit: int = 1) -> NDArray[np.int32]:
    """For each macroblock, or pair in MBAFF, the next of its slice group; after the last, their number."""
    width, height = sps.pic_width_in_mbs_minus1 + 1, sps.pic_height_in_map_units_minus1 + 1
    units = _map_units(pps, width, height, change_cycle).reshape(height, width)
    groups = units.repeat(rows_per_unit, axis=0).ravel()
    following = np.full(groups.size, groups.size, np.int32)
    for group in range(pps.num_slice_groups_minus1 + 1):
        members = np.flatnonzero(groups == group)
        following[members[:-1]] = members[1:]
    return following


def _map_units(pps: Header, width: int, height: int, change_cycle: int) -> Map:
    count, size = pps.num_slice_groups_minus1 + 1, width * height
    y, x = np.divmod(np.arange(size), width)
    backward = pps.slice_group_change_direction_flag
    in_first_group = min(change_cycle * (pps.slice_group_change_rate_minus1 + 1), size)
    upper_left = size - in_first_group if backward else in_first_group
    match pps.slice_group_map_type:
        case 0:
            return np.resize(np.arange(count).repeat(np.add(pps.run_length_minus1, 1)), size)
        case 1:
            return (x + y * count // 2) % count
        case 2:
            return _foreground(pps.rectangles, width, height)
        case 3:
            return _box_out(in_first_group, backward, width, height)
        case 4:
            return (y * width + x >= upper_left) ^ np.int64(backward)
        case 5:
            return (x * height + y >= upper_left) ^ np.int64(backward)
    if len(pps.slice_group_id) != size:
        raise StreamError(
            "the slice group map does not fit the picture", element="pic_size_in_map_units_minus1"
        )
    return np.array(pps.slice_group_id)


def _foreground(rectangles: list[Header], width: int, height: int) -> Map:
    """8.2.2.3. As in the reference software, a rectangle whose corners are the wrong way round is empty."""
    groups = np.full((height, width), len(rectangles))
    for group, rectangle in reversed(list(enumerate(rectangles))):
        (top, left), (bottom, right) = (
            divmod(rectangle.top_left, width),
            divmod(rectangle.bottom_right, width),
        )
        groups[top : bottom + 1, left : right + 1] = group
    return groups


def _box_out(count: int, backward: int, width: int, height: int) -> Map:
    """8.2.2.4: the first `count` units of a spiral from the centre, which is taken one side at a time."""
    groups = np.ones((height, width), np.int64)
    x, y = (width - backward) // 2, (height - backward) // 2
    step_x, step_y, side = backward - 1, backward, 0
    while count:
        steps = np.arange(side // 2 + 1)
        columns, rows = x + step_x * steps, y + step_y * steps
        inside = np.flatnonzero((columns >= 0) & (columns < width) & (rows >= 0) & (rows < height))[:count]
        groups[rows[inside], columns[inside]] = 0
        count -= inside.size
        x, y, side = x + step_x * steps.size, y + step_y * steps.size, side + 1
        step_x, step_y = (step_y, -step_x) if backward else (-step_y, step_x)
    return groups
