"""The presets' shortcuts must not overlook what a full decision would code."""

import numpy as np
import pytest

import bitskip
from bitskip.encoder.options import PRESETS
from tests.encoder.h264.clips import packets_of, picture, total

pytestmark = pytest.mark.parametrize("preset", PRESETS)


def textured(size=64):
    return picture(np.random.default_rng(1), "smooth", size, size)


@pytest.mark.parametrize("component", range(3))
def test_a_small_change_is_not_skipped(preset, component):
    """It fits one 4x4 block and has no DC, so it is all that an early skip could overlook."""
    still, changed = ([np.full((size, size), 128, np.uint8) for size in (32, 16, 16)] for _ in range(2))
    changed[component][4:8, 4:8] = [68, 68, 188, 188]
    shown = packets_of([still, changed], preset=preset)[1].reconstruction.planes[component]
    assert np.abs(shown.astype(int) - changed[component]).max() < 20


def test_a_slow_fade_is_followed(preset):
    first = textured()
    frames = [(first.y - np.uint8(step), first.u, first.v) for step in range(16)]
    last = packets_of(frames, preset=preset, qp=34, keyint=0)[-1].reconstruction
    assert abs(np.mean(last.y.astype(int) - frames[-1][0])) < 6  # of 15; a DC level is worth 8


def test_a_still_picture_improves_when_the_qp_falls(preset):
    qps = iter([44, 44, 20])
    packets = packets_of(
        [textured()] * 3, preset=preset, frame_decision=lambda _: bitskip.Choices(qp=next(qps))
    )
    (alone,) = packets_of([textured()], preset=preset, qp=24)
    assert packets[2].squared_error[0] < 1.5 * alone.squared_error[0] < packets[1].squared_error[0]


def test_a_still_picture_is_skipped(preset):
    packets = packets_of([textured()] * 8, preset=preset)
    assert total(packets[4:], "macroblocks.skip") >= 60
