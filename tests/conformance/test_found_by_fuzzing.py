"""Round trips that once failed."""

import numpy as np

import bitskip
from bitskip.conformance.fuzzing.pictures import picture
from bitskip.testing import assert_round_trip


def test_a_step_of_abs_can_be_turned_off_under_crf():
    clip = [picture(np.random.default_rng(0), "smooth", 32, 32)]
    assert assert_round_trip(clip, crf=30, abs=True, params={"abs_luma": 0}).codec == "abs"


def test_the_level_that_the_hevc_encoder_estimates_holds_noise():
    noise = picture(np.random.default_rng(0), "noise", 48, 48)
    with bitskip.Encoder(codec="hevc", qp=32, preset="fast") as encoder:
        (packet,) = encoder.encode(noise) + encoder.flush()
    assert bitskip.verify(packet.data, strict=True)


def test_reference_keeps_to_the_vectors_of_the_level_that_its_buffer_and_slices_need():
    rng = np.random.default_rng(0)
    first = rng.integers(0, 256, (64, 64), np.uint8)
    second, grey = np.empty_like(first), np.full((32, 32), 128, np.uint8)
    for y, x in np.ndindex(16, 16):  # each 4x4 block moves its own way
        moved = np.roll(first, rng.integers(-3, 4, 2), (0, 1))
        second[4 * y : 4 * y + 4, 4 * x : 4 * x + 4] = moved[4 * y : 4 * y + 4, 4 * x : 4 * x + 4]
    clip = [bitskip.Frame(luma, grey, grey) for luma in (first, second)]
    buffer = {"vbv_maxrate": 5000, "vbv_bufsize": 5000}
    stream = assert_round_trip(clip, preset="reference", bitrate=400, slices=16, **buffer).stream
    assert stream[7] == 32  # level_idc


def test_a_picture_is_coarsened_past_its_lowest_offset_to_fit_the_buffer():
    clip = [picture(np.random.default_rng(0), "noise", 64, 64)]
    finest = bitskip.Choices(qp_offset=np.full((4, 4), -51))
    buffer = {"vbv_maxrate": 10, "vbv_bufsize": 2}
    trip = assert_round_trip(clip, crf=0, frame_decision=lambda frame: finest, **buffer)
    assert 8 * len(trip.stream) <= 2000
