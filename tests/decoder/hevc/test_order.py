"""Intra pictures that are not IDR: order counts, reference picture sets, leading pictures."""

import numpy as np
import pytest

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.units import BLA_W_LP, CRA, IDR_W_RADL, RASL_N, TRAIL_R
from tests.support.hevc_streams import PLAIN_SPS, decode, draw_picture, parameter_sets
from tests.support.judges import assert_same_pictures, ffmpeg_planes

UNUSED = {"used_by_curr_pic_flag": 0}
SPS = PLAIN_SPS | {
    "ordering": [{"max_dec_pic_buffering_minus1": 6, "max_num_reorder_pics": 2}],
    "num_short_term_ref_pic_sets": 3,
    "reference_sets": [
        {},
        {"num_negative_pics": 1, "negative": [UNUSED]},
        {
            "inter_ref_pic_set_prediction_flag": 1,
            "delta_rps_sign": 1,
            "entries": [UNUSED | {"use_delta_flag": 1}] * 2,
        },
    ],
    "long_term_ref_pics_present_flag": 1,
    "num_long_term_ref_pics_sps": 2,
    "sps_temporal_mvp_enabled_flag": 1,
}
END = b"\0\0\1" + bytes([2 * units.END_OF_SEQUENCE, 1])


def stream_of(*pictures):
    """Each picture is its unit type, its order count, and perhaps more header values."""
    rng = np.random.default_rng(2)
    stream, sps, pps = parameter_sets(SPS, {"output_flag_present_flag": 1})
    for kind, count, *more in pictures:
        values = {"slice_pic_order_cnt_lsb": count % 16, "short_term_ref_pic_set_sps_flag": 1, **dict(*more)}
        stream += b"".join(draw_picture(rng, sps, pps, kind, cuts=(0, 5), **values).segments)
    return stream


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("pictures", "shown"),
    [
        (
            [(IDR_W_RADL, 0), *((TRAIL_R, n) for n in (4, 2, 1, 9, 7, 14, 20, 18))],
            [0, 1, 2, 4, 7, 9, 14, 18, 20],
        ),
        ([(CRA, 5), (RASL_N, 3), (TRAIL_R, 6), (CRA, 10), (RASL_N, 8)], [5, 6, 8, 10]),
        ([(BLA_W_LP, 5), (RASL_N, 3), (units.RADL_N, 4), (TRAIL_R, 7), (IDR_W_RADL, 0)], [4, 5, 7, 0]),
        ([(IDR_W_RADL, 0), (TRAIL_R, 1, {"pic_output_flag": 0}), (TRAIL_R, 2)], [0, 2]),
    ],
)
def test_output_order(pictures, shown, threads):
    stream = stream_of(*pictures)
    frames = decode(stream, threads=threads)
    assert [frame.coding.order_count for frame in frames] == shown
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))


def test_an_end_of_sequence_makes_the_next_cra_start_anew_and_drop_what_waits():
    first = stream_of((IDR_W_RADL, 0), (TRAIL_R, 6), (TRAIL_R, 5))
    stream = first + END + stream_of((CRA, 3), (RASL_N, 2), (TRAIL_R, 4))
    assert [frame.coding.order_count for frame in decode(stream)] == [0, 3, 4]


@pytest.mark.parametrize(("flag", "shown"), [(0, [0, 1, 2, 3, 0]), (1, [0, 1, 0])])
def test_no_output_of_prior_pictures(flag, shown):
    pictures = [(IDR_W_RADL, 0), (TRAIL_R, 3), (TRAIL_R, 1), (TRAIL_R, 2)]
    stream = stream_of(*pictures, (IDR_W_RADL, 0, {"no_output_of_prior_pics_flag": flag}))
    assert [frame.coding.order_count for frame in decode(stream)] == shown


def test_reference_picture_sets_of_every_form_are_passed_over():
    predicted = {
        "inter_ref_pic_set_prediction_flag": 1,
        "delta_rps_sign": 1,
        "entries": [UNUSED | {"use_delta_flag": 0}] * 3,
    }
    stream = stream_of(
        (IDR_W_RADL, 0),
        (TRAIL_R, 1, {"short_term_ref_pic_set_idx": 1}),
        (TRAIL_R, 2, {"short_term_ref_pic_set_sps_flag": 0, "reference_set": predicted}),
        (TRAIL_R, 3, {"num_long_term_pics": 1, "long_term_pictures": [{"poc_lsb_lt": 2}]}),
    )
    frames = decode(stream)
    assert len(frames) == 4
    assert_same_pictures(frames, ffmpeg_planes(stream, "hevc"))


def test_the_size_may_change_between_sequences():
    rng, stream = np.random.default_rng(3), b""
    for width in (64, 24, 64):
        sets, sps, pps = parameter_sets(PLAIN_SPS | {"pic_width_in_luma_samples": width}, {})
        stream += sets + b"".join(draw_picture(rng, sps, pps).segments)
    assert_same_pictures(decode(stream), ffmpeg_planes(stream, "hevc"))
