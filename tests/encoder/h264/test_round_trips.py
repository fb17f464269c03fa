"""Drawn pictures and options: the encoder's reconstruction = our decoder = the reference model = FFmpeg."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bitskip
from bitskip.conformance.fuzzing.round_trip import FFMPEG, JUDGES
from bitskip.encoder.options import MOTION_SEARCHES, PRESETS
from bitskip.media.drawing import draw_clip
from bitskip.testing import assert_round_trip, clips, options
from tests.encoder.h264.clips import judge, packets_of, picture, stream_of, total
from tests.support.instruction_sets import with_each_set


@settings(max_examples=2 * settings().max_examples)
@given(clips(largest=48, frames=1), options(codec="h264", profile="baseline"))
def test_intra_pictures_satisfy_all_four(frames, drawn):
    assert assert_round_trip(frames, drawn).judges == JUDGES


@settings(max_examples=4 * settings().max_examples)
@given(st.sampled_from([8, 8, 9, 10]), st.data())
def test_sequences_under_all_options(depth, data):
    trip = assert_round_trip(data.draw(clips(depth=depth)), data.draw(options(codec="h264", depth=depth)))
    # Above 8 bits FFmpeg filters I_PCM at another QP than the standard, which shows beside a high QP.
    assert FFMPEG in trip.judges or (depth > 8 and total(trip.packets, "macroblocks.pcm"))


@pytest.mark.parametrize("preset", ["medium", "reference"])
def test_abs_follows_the_old_qp_where_no_levels_are_coded(preset):
    """Stripes predict perfectly, so Intra 4x4 often has no levels, and so no mb_qp_delta."""
    rng = np.random.default_rng(3)
    y = np.tile(120 + rng.integers(0, 14, 128, np.uint8), (96, 1))
    frame = bitskip.Frame(y, *np.full((2, 48, 64), 128, np.uint8))
    qp = rng.choice([20, 36, 44], (6, 8))
    choices = bitskip.Choices(qp=qp, intra_sizes=[True, False, False])
    (decoded,) = judge(
        packets_of([frame], abs=True, preset=preset, frame_decision=lambda _: choices), abs=True
    )
    inherited = decoded.blocks.qp[::4, ::4] != qp
    assert inherited.sum() > 10
    assert decoded.blocks.abs_skipped.any()


@pytest.mark.usefixtures("each_instruction_set")
@pytest.mark.parametrize("pattern", [0x18E, 0x24D])
def test_the_largest_errors_stay_within_16_bits(pattern):
    """At QP 50, errors of 255 with these signs round to a residual beyond the bound in 8.5.12."""
    first = picture(np.random.default_rng(0), "noise", 16, 16)
    first.y[4:8, 4:8] = 255 - 255 * (pattern >> np.arange(16) & 1).reshape(4, 4)
    second = bitskip.Frame(first.y.copy(), first.u, first.v)
    second.y[4:8, 4:8] = 255 - first.y[4:8, 4:8]
    choices = (
        bitskip.Choices(qp=qp, intra_sizes=[False] * 3, inter_shapes=np.arange(7) == 0) for qp in (0, 50)
    )
    frames = judge(packets_of([first, second], preset="reference", frame_decision=lambda _: next(choices)))
    assert np.abs(frames[1].blocks.residual[0]).max() < 512


VARIANTS = [{"preset": preset, "range": 5} for preset in PRESETS]
VARIANTS += [{"me": me, "range": 5, "profile": "high"} for me in MOTION_SEARCHES]
VARIANTS += [{"bitrate": 60, "abs": True}, {"keyint": 1, "slices": 3}]


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_the_bytes_do_not_depend_on_threads_or_instruction_set(variant):
    frames = list(draw_clip(64, 128, 7))
    expected = packets_of(frames, threads=1, **variant)
    assert stream_of(packets_of(frames, threads=4, **variant)) == stream_of(expected)
    for packets in with_each_set(lambda: packets_of(frames, threads=2, **variant)):
        assert stream_of(packets) == stream_of(expected)
        assert [packet.counters for packet in packets] == [packet.counters for packet in expected]


def test_frame_num_wraps_with_sixteen_references():
    judge(packets_of(draw_clip(32, 32, 70), keyint=0, refs=16))
