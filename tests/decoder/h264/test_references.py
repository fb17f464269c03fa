"""Marking, reference lists and output order, on tiny streams whose right answers follow from the standard."""

import pytest

from bitskip.bitstream.h264.headers.slice_header import B_SLICE, P_SLICE
from bitskip.bitstream.h264.units import finish_unit
from tests.support.decoding import Recorder, decode_all, decode_until_error, violations_in
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.tiny import Tiny, labels, listed, marking, modifications, put_ue

TINY = Tiny()
START = TINY.headers + TINY.idr(10) + TINY.intra(11, 1) + TINY.intra(12, 2)


def judged(stream):
    frames = decode_all(stream)
    assert_same_pictures(frames, ffmpeg_planes(stream))
    assert violations_in(stream) == []
    return frames


@pytest.mark.parametrize(
    "operations, expected",
    [
        ([], [13, 12, 11, 10]),
        ([(1, 1)], [13, 12, 10]),
        ([(4, 2), (3, 0, 1)], [13, 11, 10, 12]),
        ([(4, 2), (3, 0, 1), (3, 2, 0)], [13, 11, 10, 12]),
        ([(4, 2), (3, 0, 0), (3, 2, 1)], [13, 11, 12, 10]),
        ([(4, 1), (3, 0, 0), (3, 1, 0)], [13, 10, 11]),
        ([(4, 1), (6, 0)], [12, 11, 10, 13]),
    ],
)
def test_marking_operations(operations, expected):
    stream = START + TINY.intra(13, 3, **marking(*operations)) + TINY.inter(14, 4, len(expected))
    assert listed(judged(stream)[-1], len(expected)) == expected


@pytest.mark.parametrize("operation", [(2, 0), (4, 0)])
def test_a_long_term_picture_outlasts_the_window_until_it_is_removed(operation):
    stream = TINY.headers + TINY.idr(10, long_term_reference_flag=1)
    stream += b"".join(TINY.intra(10 + number, number) for number in range(1, 7))
    stream += TINY.inter(17, 7, 4, **marking(operation)) + TINY.inter(18, 8, 4)
    assert [listed(frame, 4) for frame in judged(stream)[-2:]] == [[16, 15, 14, 10], [17, 16, 15, 14]]


def test_operation_5_starts_the_numbers_again():
    stream = START + TINY.intra(13, 3, **marking((5,))) + TINY.inter(14, 1) + TINY.inter(15, 2, 2)
    frames = judged(stream)
    assert labels(frames) == [10, 11, 12, 13, 14, 15]
    assert listed(frames[-1], 2) == [14, 13]
    assert "missing" in str(decode_until_error(stream + TINY.inter(16, 3, 4))[1])


@pytest.mark.parametrize(
    "operations, expected",
    [([(0, 2)], [10, 12, 11]), ([(0, 2), (1, 0)], [10, 11, 12]), ([(0, 1), (0, 15)], [11, 11, 12])],
)
def test_list_modification(operations, expected):
    assert listed(judged(START + TINY.inter(13, 3, 3, **modifications(*operations)))[-1], 3) == expected


def test_frame_num_wraps_around():
    stream = TINY.headers + TINY.idr(10) + b"".join(TINY.intra(10 + n, n % 16) for n in range(1, 18))
    assert listed(judged(stream + TINY.inter(99, 2, 4, **modifications((0, 2))))[-1], 4) == [25, 27, 26, 24]


@pytest.mark.parametrize(
    "count, expected", [(5, [[14, 10, 18], [18, 14, 10]]), (10, [[18, 14, 10], [14, 18, 10]])]
)
@pytest.mark.parametrize("which", [0, 1])
def test_lists_of_b_slices(count, expected, which):
    tiny = Tiny(pic_order_cnt_type=0)
    stream = tiny.headers + tiny.idr(10) + tiny.intra(18, 1, pic_order_cnt_lsb=8)
    stream += tiny.intra(14, 2, pic_order_cnt_lsb=4)
    stream += tiny.inter(99, 3, 3, which, pic_order_cnt_lsb=count, nal_ref_idc=0)
    frames = decode_all(stream)
    assert listed(frames[labels(frames).index(99)], 3) == expected[which]


@pytest.mark.parametrize("spatial", [0, 1])
@pytest.mark.parametrize("weighting", [0, 2])
@pytest.mark.parametrize("long_term", [0, 1])
@pytest.mark.parametrize("count", [2, 5, 12])
def test_direct_prediction_and_implicit_weights_by_distance(spatial, weighting, long_term, count):
    vui = {"bitstream_restriction_flag": 1, "max_num_reorder_frames": 1, "max_dec_frame_buffering": 4}
    tiny = Tiny(
        {"weighted_bipred_idc": weighting}, pic_order_cnt_type=0, vui_parameters_present_flag=1, vui=vui
    )
    first = {"is_idr": True, "long_term_reference_flag": long_term}
    stream = tiny.headers + tiny.raw_row(20, 0, **first) + tiny.raw_row(220, 1, **first)
    stream += tiny.inter(90, 1, pic_order_cnt_lsb=8)
    lists = {"num_ref_idx_active_override_flag": 1, "num_ref_idx_l0_active_minus1": 1}
    bits = tiny.start_slice(
        B_SLICE,
        frame_num=2,
        nal_ref_idc=0,
        pic_order_cnt_lsb=count,
        direct_spatial_mv_pred_flag=spatial,
        **lists,
    )
    put_ue(bits, 8)
    assert len(judged(stream + finish_unit(bits))) == 3


def test_order_counts_of_type_0_wrap_around():
    tiny, counts = Tiny(pic_order_cnt_type=0), [6, 2, 10, 18, 14, 20]
    pictures = [tiny.intra(10 + count, n, pic_order_cnt_lsb=count % 16) for n, count in enumerate(counts, 1)]
    frames = decode_all(tiny.headers + tiny.idr(10) + b"".join(pictures) + tiny.idr(5))
    assert labels(frames) == [10, 12, 16, 20, 24, 28, 30, 5]
    assert [frame.coding.order_count for frame in frames] == [0, *sorted(counts), 0]


def test_order_counts_of_type_1():
    cycle = {"num_ref_frames_in_pic_order_cnt_cycle": 2, "offset_for_ref_frame": [4, 6]}
    tiny = Tiny(pic_order_cnt_type=1, offset_for_non_ref_pic=-2, **cycle)
    stream = tiny.headers + tiny.idr(10) + tiny.intra(14, 1) + tiny.intra(12, 2, nal_ref_idc=0)
    stream += tiny.intra(20, 2) + tiny.intra(25, 3, delta_pic_order_cnt_0=1)
    assert [(frame.y[0, 0] - 10, frame.coding.order_count) for frame in decode_all(stream)] == [
        (count, count) for count in (0, 2, 4, 10, 15)
    ]


def test_an_allowed_gap_pushes_pictures_out_and_shows_nothing():
    tiny = Tiny(gaps_in_frame_num_value_allowed_flag=1)
    stream = tiny.headers + tiny.idr(10) + tiny.intra(11, 1) + tiny.intra(12, 2)
    frames = decode_all(stream + tiny.inter(15, 5, 2, **modifications((0, 2), (0, 0))))
    assert (labels(frames), listed(frames[-1], 2)) == ([10, 11, 12, 15], [12, 11])
    for header in ({}, modifications((0, 4))):
        frames, error = decode_until_error(stream + tiny.inter(15, 5, **header))
        assert (labels(frames), error.frame, error.macroblock) == ([10, 11, 12], 3, 4)
        assert "reference picture is missing" in str(error)


def test_a_lost_picture_is_an_error_that_names_the_frame():
    frames, error = decode_until_error(START + TINY.inter(14, 4))
    assert labels(frames) == [10, 11, 12]
    assert str(error).startswith("frame 3, frame_num, byte ")


def test_marking_a_picture_that_is_not_there_is_only_a_violation():
    assert "no reference" in violations_in(START + TINY.intra(13, 3, **marking((1, 9))))[0]


def test_redundant_slices_are_passed_over():
    tiny, recorder = Tiny({"redundant_pic_cnt_present_flag": 1}, profile_idc=66), Recorder()
    stream = (
        tiny.headers + tiny.idr(10) + tiny.idr(99, idr_pic_id=10, redundant_pic_cnt=1) + tiny.inter(11, 1)
    )
    frames = decode_all(stream, _observer=recorder)
    assert (labels(frames), listed(frames[1], 1)) == ([10, 11], [10])
    assert (recorder.features, recorder.violations) == (["redundant slices"], [])


def test_cropping_may_change_without_an_idr_picture():
    cropped = Tiny(frame_cropping_flag=1, frame_crop_right_offset=3)
    frames = decode_all(START + cropped.headers + cropped.inter(13, 3))
    assert ([frame.width for frame in frames], listed(frames[-1], 1)) == ([64, 64, 64, 58], [12])


def test_the_size_may_not():
    taller = Tiny(pic_height_in_map_units_minus1=2)
    frames, error = decode_until_error(
        START + taller.headers + finish_unit(taller.start_slice(P_SLICE, frame_num=3))
    )
    assert len(frames) == 3
    assert "changes without an IDR picture" in str(error)


def test_more_reordering_than_promised_is_reported_and_then_allowed_for():
    vui = {"bitstream_restriction_flag": 1, "max_num_reorder_frames": 0, "max_dec_frame_buffering": 4}
    tiny = Tiny(pic_order_cnt_type=0, vui_parameters_present_flag=1, vui=vui)
    pictures = [tiny.intra(10 + count, n, pic_order_cnt_lsb=count) for n, count in enumerate([4, 2, 8, 6], 1)]
    stream = tiny.headers + tiny.idr(10) + b"".join(pictures)
    assert labels(decode_all(stream)) == [10, 14, 12, 16, 18]
    assert ["too late" in text for text in violations_in(stream)] == [True]
