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
