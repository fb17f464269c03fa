"""Drawn pictures and options: the encoder's reconstruction = our decoder = the reference model = FFmpeg."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bitskip
from bitskip.conformance import reference
from bitskip.encoder.options import MOTION_SEARCHES, PRESETS
from bitskip.media.drawing import draw_clip
from bitskip.picture import cpu
from tests.encoder.h264.clips import (
    clips,
    inter_options,
    intra_options,
    judge,
    packets_of,
    picture,
    stream_of,
    total,
)
from tests.support.judges import assert_same_pictures

more_examples = settings(max_examples=3 * settings().max_examples)


def qp_maps(seed, depth, spread):
    """A frame decision whose QPs scatter around a random one."""
    rng, lowest = np.random.default_rng(seed), -6 * (depth - 8)

    def decide(frame):
        grid = (-(-frame.height // 16), -(-frame.width // 16))
        qp = rng.integers(lowest, 52) + rng.integers(-spread, spread + 1, grid)
        return bitskip.Choices(qp=qp.clip(lowest, 51))

    return decide


def ffmpeg_can_judge(packets):
    """Above 8 bits FFmpeg filters I_PCM at another QP than the standard, which shows beside a high QP."""
    return packets[0].reconstruction.depth == 8 or not total(packets, "macroblocks.pcm")


@more_examples
@given(clips(largest=48), intra_options(profiles=["baseline"]), st.none() | st.integers(0, 2**32))
def test_intra_pictures_satisfy_all_four(frames, options, map_seed):
    decision = None if map_seed is None else qp_maps(map_seed, 8, 8)
    packets = packets_of(frames, keyint=1, frame_decision=decision, **options)
    judge(packets, options["abs"])
    assert_same_pictures(list(reference.decode(stream_of(packets))), [packets[0].reconstruction])


@more_examples
@given(clips(most_frames=5, depths=(8, 8, 10)), inter_options, st.data())
def test_sequences_under_every_search_and_decision(frames, options, data):
    options |= data.draw(intra_options(frames[0].depth))
    judge(packets_of(frames, **options), options["abs"])


@more_examples
@given(
    clips(most_frames=3, depths=(8, 9, 10)), st.integers(0, 2**32), st.sampled_from([3, 12, 60]), st.data()
)
def test_a_qp_for_each_macroblock(frames, seed, spread, data):
    options = data.draw(intra_options(frames[0].depth)) | {"keyint": 2, "range": 4}
    packets = packets_of(frames, frame_decision=qp_maps(seed, frames[0].depth, spread), **options)
    judge(packets, options["abs"], ffmpeg_can_judge(packets))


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


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_the_bytes_do_not_depend_on_threads_or_instruction_set(options):
    frames = list(draw_clip(64, 128, 7))
    expected = packets_of(frames, threads=1, **options)
    assert stream_of(packets_of(frames, threads=4, **options)) == stream_of(expected)
    cpu.use_simd(False)
    plain = packets_of(frames, threads=2, **options)
    assert stream_of(plain) == stream_of(expected)
    assert [packet.counters for packet in plain] == [packet.counters for packet in expected]


def test_frame_num_wraps_with_sixteen_references():
    judge(packets_of(draw_clip(32, 32, 70), keyint=0, refs=16))
