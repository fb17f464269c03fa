"""Slice group maps against the standard's own procedures, at sizes that the vectors do not have."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip.bitstream.h264.headers.parameter_sets import PPS, SPS
from bitskip.decoder.h264.slice_groups import next_addresses
from bitskip.picture.errors import StreamError


def following(width, height, cycle=0, groups=2, **pps):
    sps = {"pic_width_in_mbs_minus1": width - 1, "pic_height_in_map_units_minus1": height - 1}
    pps = PPS.complete(pps | {"num_slice_groups_minus1": groups - 1})
    return next_addresses(SPS.complete(sps | {"frame_mbs_only_flag": 1}), pps, cycle).tolist()


def following_in(groups):
    groups = np.ravel(groups).tolist()
    return [[*groups, group].index(group, address + 1) for address, group in enumerate(groups)]


def box_out(width, height, count, backward):
    """8.2.2.4, step by step."""
    groups = np.ones((height, width), int)
    left = right = x = (width - backward) // 2
    top = bottom = y = (height - backward) // 2
    step_x, step_y, turn = backward - 1, backward, 2 * backward - 1
    while count:
        count -= groups[y, x]
        groups[y, x] = 0
        if step_x == -1 and x == left:
            x = left = max(left - 1, 0)
            step_x, step_y = 0, turn
        elif step_x == 1 and x == right:
            x = right = min(right + 1, width - 1)
            step_x, step_y = 0, -turn
        elif step_y == -1 and y == top:
            y = top = max(top - 1, 0)
            step_x, step_y = -turn, 0
        elif step_y == 1 and y == bottom:
            y = bottom = min(bottom + 1, height - 1)
            step_x, step_y = turn, 0
        else:
            x, y = x + step_x, y + step_y
    return groups


@settings(max_examples=8 * settings().max_examples)
@given(st.integers(1, 9), st.integers(1, 9), st.integers(0, 1), st.data())
def test_box_out(width, height, backward, data):
    count = data.draw(st.integers(0, width * height))
    ours = following(width, height, count, slice_group_map_type=3, slice_group_change_direction_flag=backward)
    assert ours == following_in(box_out(width, height, count, backward))


@pytest.mark.parametrize(
    "kind, values, rows",
    [
        (0, {"run_length_minus1": [1, 2]}, "0011 1001 1100"),
        (1, {"groups": 3}, "0120 1201 0120"),
        (2, {"rectangles": [{"top_left": 5, "bottom_right": 10}]}, "1111 1001 1001"),
        (4, {"cycle": 5}, "0000 0111 1111"),
        (4, {"cycle": 5, "slice_group_change_direction_flag": 1}, "1111 1110 0000"),
        (5, {"cycle": 2, "slice_group_change_rate_minus1": 1}, "0011 0111 0111"),
        (5, {"cycle": 4, "slice_group_change_direction_flag": 1}, "1110 1110 1100"),
        (6, {"pic_size_in_map_units_minus1": 11, "slice_group_id": [0, 1, 1] * 4}, "0110 1101 1011"),
    ],
)
def test_other_maps(kind, values, rows):
    assert following(4, 3, slice_group_map_type=kind, **values) == following_in(list(rows.replace(" ", "")))


def test_an_explicit_map_must_fit():
    with pytest.raises(StreamError, match="does not fit"):
        following(4, 3, slice_group_map_type=6)
