"""Kim and Kim's rule, on numbers and on pictures worked out by hand."""

import numpy as np
import pytest

from bitskip.encoder.hevc.pruning import is_dropped
from bitskip.encoder.stream import Encoder
from bitskip.media.drawing import draw_clip
from bitskip.picture.errors import OptionError
from bitskip.picture.frame import Frame

SIZES = ("8x8", "16x16", "32x32", "64x64")


def counters(frame, decision, **options):
    with Encoder(
        codec="hevc", preset="reference", intra_decision=decision, qp=22, threads=1, **options
    ) as encoder:
        return encoder.encode(frame)[0].counters


def grey_but(luma):
    chroma = np.full([side // 2 for side in luma.shape], 128, np.uint8)
    return Frame(luma.astype(np.uint8), chroma, chroma)


@pytest.mark.parametrize(
    ("satd", "best", "log2", "dropped"),
    [
        (139, 100, 4, False),
        (140, 100, 4, True),
        (140, 100, 6, True),
        (160, 100, 3, False),
        (161, 100, 3, True),
        (50, 100, 3, False),
        (0, 0, 3, False),
        (0, 0, 5, False),
        (1, 0, 3, True),
        (1, 0, 5, True),
    ],
)
def test_the_limits(satd, best, log2, dropped):
    assert is_dropped(satd, best, log2, 6000 if log2 == 3 else 4000) == dropped


def test_a_flat_picture_keeps_every_candidate():
    found = counters(grey_but(np.full((64, 64), 128)), "satd")
    assert [found[f"dropped.{size}"] for size in SIZES] == [0] * 4
    assert found["units.64x64"] == 1


def test_the_two_sizes_of_satd_share_a_scale():
    """With no neighbours all modes predict 128. An even error e gives 16e at 8x8, and 4 * 8e from tiles.

    One wrong sample gives 16e against 8e, which is too far: all candidates go, and the unit is quartered.
    """
    assert counters(grey_but(np.full((8, 8), 140)), "satd")["dropped.8x8"] == 0
    luma = np.full((8, 8), 128)
    luma[2, 5] = 130
    found = counters(grey_but(luma), "satd")
    assert found["dropped.8x8"] == found["candidates.8x8"] == 8
    assert sum(found[f"modes.luma.{mode}"] for mode in range(35)) == 4


def test_each_method_prunes_its_own_sizes_and_saves_rd_costs():
    [frame] = draw_clip(192, 128, 1)
    full, large, every = (counters(frame, decision) for decision in ("full", "satd16", "satd"))
    assert [[found[f"dropped.{size}"] > 0 for size in SIZES[:3]] for found in (full, large, every)] == [
        [False, False, False],
        [False, True, True],
        [True, True, True],
    ]
    assert full["rd_costs"] > large["rd_costs"] > every["rd_costs"]
    assert full["satds"] == large["satds"] == every["satds"] * 5 // 6
    assert counters(frame, None) == full


def test_each_limit_is_a_parameter():
    [frame] = draw_clip(64, 64, 1)
    papers = counters(frame, "satd")
    assert counters(frame, "satd", params={"pruning_limit": 0.4, "pruning_limit_8x8": 0.6}) == papers
    for name, size, other in (("pruning_limit", "16x16", "8x8"), ("pruning_limit_8x8", "8x8", "16x16")):
        found = counters(frame, "satd", params={name: 1000})
        assert found[f"dropped.{size}"] < papers[f"dropped.{size}"] / 4
        assert found[f"dropped.{other}"] > papers[f"dropped.{other}"] / 2


@pytest.mark.parametrize(
    ("decision", "params", "message"),
    [
        ("full", {"pruning_limit": 1}, "no parameter 'pruning_limit'; they have none"),
        ("satd16", {"pruning_limit_8x8": 1}, "no parameter 'pruning_limit_8x8'"),
        ("satd", {"i.pruning_limit": 1}, "no parameter 'i.pruning_limit'"),
        ("satd", {"pruning_limit": -1}, "must be a number from 0 to 1000"),
    ],
)
def test_a_limit_that_would_do_nothing_is_refused(decision, params, message):
    with pytest.raises(OptionError, match=message):
        Encoder(codec="hevc", intra_decision=decision, params=params)
