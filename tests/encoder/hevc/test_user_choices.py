"""A user's QPs, lambda and modes in HEVC."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bitskip
from bitskip import Choices, testing
from bitskip.conformance.fuzzing.decisions import RandomChoices
from tests.encoder.h264.clips import judge, packets_of
from tests.support.scene import scene

FRAMES = scene(72, 40, 1)  # 5 x 3 blocks of 16x16, the last of them cut


def coded(choices, frames=FRAMES, **options):
    return packets_of(frames, codec="hevc", frame_decision=lambda _: choices, **options)


def test_no_choices_and_an_even_offset_give_the_pictures_of_a_plain_qp():
    [plain] = packets_of(FRAMES, codec="hevc", qp=30)
    for qp, choices in ((30, None), (30, Choices()), (24, Choices(qp_offset=6)), (10, Choices(qp=30))):
        [packet] = coded(choices, qp=qp)
        assert (packet.qp, judge([packet])[0].tobytes()) == (30, plain.reconstruction.tobytes())


@pytest.mark.parametrize("qp", [10, 16])
def test_each_block_gets_its_own_qp(qp):
    noise = np.random.default_rng(0).integers(112, 144, (40, 72), np.uint8)  # so that each sends its QP
    offsets = 4 * (np.add.outer(range(3), range(5)) % 3) - 4
    assert np.array_equal(
        judge(coded(Choices(qp_offset=offsets), [noise], qp=qp))[0].blocks.qp[::4, ::4], qp + offsets
    )


def test_a_large_unit_takes_the_mean_of_offsets_that_are_close():
    grey = [np.full((64, 64), 128, np.uint8)]
    units = [
        coded(Choices(qp_offset=np.tile([0, step], (4, 2))), grey, preset="reference")[0].counters[
            "units.64x64"
        ]
        for step in (2, 3)
    ]
    assert units == [1, 0]


def test_an_even_picture_follows_one_that_never_sent_its_qps():
    frames = [np.full((40, 72), 128, np.uint8), FRAMES[0].y]
    offsets = iter([np.arange(15).reshape(3, 5), 0])
    judge(packets_of(frames, codec="hevc", frame_decision=lambda _: Choices(qp_offset=next(offsets))))


def test_a_lambda_scale_trades_rate_for_distortion_at_one_qp():
    low, high = (coded(Choices(lambda_scale=scale))[0] for scale in (0.25, 4))
    assert low.qp == high.qp == 28
    assert low.slice_bytes > 1.1 * high.slice_bytes
    assert low.squared_error[0] < high.squared_error[0] / 1.1


@pytest.mark.parametrize("preset", ["fast", "reference"])
@pytest.mark.parametrize("size", [1, 4])
def test_each_block_keeps_to_its_modes(preset, size):
    allowed = (
        (np.random.default_rng(0).random((12 // size, 20 // size, 35)) < 0.1).repeat(size, 0).repeat(size, 1)
    )
    allowed[0, 0] = False
    modes = judge(coded(Choices(luma_modes=allowed), preset=preset))[0].blocks.intra_mode
    allowed[..., 1] |= ~allowed.any(axis=2)  # DC stands in for none
    assert np.take_along_axis(allowed[:10, :18], modes[..., None].astype(int), axis=2).all()


@given(testing.clips(frames=1, largest=80), st.integers(0, 2**32), st.sampled_from([1, 6, 51]), st.data())
def test_any_choices_give_a_legal_stream(frames, seed, spread, data):
    decide = RandomChoices(seed, None, 70, "hevc", offset_spread=spread, scales_lambda=spread > 1)
    testing.assert_round_trip(frames, data.draw(testing.options(codec="hevc", frame_decision=decide)))


def test_the_function_is_told_each_frames_number():
    seen = []
    packets_of(2 * FRAMES, codec="hevc", qp=31, frame_decision=lambda _, info: seen.append(info))
    assert seen == [bitskip.PictureInfo(index=index, kind="I", qp=31) for index in range(2)]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (Choices(modes_4x4=[True] * 9), "modes_4x4 applies to H.264 only"),
        (Choices(vectors=[0, 0]), "vectors applies to H.264 only"),
        (Choices(kind="P"), "the stream is all intra"),
        (Choices(luma_modes=[True] * 9), "booleans with a last axis of 35"),
    ],
)
def test_what_hevc_cannot_do_is_refused_by_name(choices, message):
    with pytest.raises(bitskip.OptionError, match=message):
        coded(choices)
