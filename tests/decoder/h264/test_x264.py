"""Streams from x264 decode to what FFmpeg makes of them."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bitskip.bitstream.nal import frame_unit, split_units, unescape
from tests.support.decoding import decode_all, decode_until_error, violations_in
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.x264 import x264_packets, x264_stream

flags = st.integers(0, 1)
scaling_list = st.lists(st.integers(8, 64), min_size=16, max_size=16).map(lambda v: ",".join(map(str, v)))
options = st.fixed_dictionaries(
    {
        "cabac": flags,
        "bframes": st.integers(0, 5),
        "b_adapt": st.just(0),
        "ref": st.integers(1, 6),
        "crf": st.integers(2, 51),
        "partitions": st.sampled_from(["all", "none", "p8x8,b8x8,i4x4"]),
        "8x8dct": flags,
        "direct": st.sampled_from(["spatial", "temporal", "auto"]),
    },
    optional={
        "b_pyramid": st.sampled_from(["none", "strict", "normal"]),
        "weightp": st.integers(0, 2),
        "weightb": flags,
        "cabac_idc": st.integers(0, 2),
        "keyint": st.integers(1, 9),
        "open_gop": flags,
        "slice_max_mbs": st.integers(1, 9),
        "deblock": st.tuples(st.integers(-6, 6), st.integers(-6, 6)).map("{0[0]},{0[1]}".format),
        "constrained_intra": flags,
        "chroma_qp_offset": st.integers(-12, 12),
        "cqm": st.just("jvt"),
        "cqm4iy": scaling_list,
        "cqm4pc": scaling_list,
        "aq_strength": st.integers(0, 3),
        "aud": flags,
        "fake_interlaced": flags,
        "subme": st.integers(0, 9),
    },
)
sides = st.integers(1, 48).map(lambda half: 2 * half)


@settings(max_examples=3 * settings().max_examples)
@given(
    sides, sides, st.sampled_from(["yuv420p", "yuv420p10le"]), st.integers(0, 99), options, st.integers(1, 3)
)
def test_drawn_options_equal_ffmpeg(width, height, pixel_format, seed, options, threads):
    height += -height % 4 * options.get("fake_interlaced", 0)
    stream = x264_stream(width, height, 10, pixel_format, seed, **options)
    assert_same_pictures(decode_all(stream, threads=threads), ffmpeg_planes(stream))


formats = st.sampled_from([f"yuv{chroma}p{depth}" for chroma in (420, 422, 444) for depth in ("", "10le")])


@settings(max_examples=2 * settings().max_examples)
@given(sides, sides, formats, st.sampled_from([None, "tff", "bff"]), st.booleans(), options, st.data())
def test_drawn_formats_equal_ffmpeg(width, height, pixel_format, interlace, lossless, options, data):
    options = options | ({interlace: 1} if interlace else {}) | ({"qp": 0} if lossless else {})
    if lossless:
        del options["crf"]
    if interlace:  # x264 would use samples that are not available
        options["constrained_intra"] = 0
    seed, threads = data.draw(st.integers(0, 99)), data.draw(st.integers(1, 3))
    stream = x264_stream(width, height + -height % 4, 8, pixel_format, seed, **options)
    frames = decode_all(stream, threads=threads)
    assert_same_pictures(frames, ffmpeg_planes(stream))
    assert frames[0].chroma_format == ":".join(pixel_format[3:6])
    assert bool(frames[-1].display.field_order) == bool(interlace)


@pytest.mark.parametrize("cabac", [0, 1])
@pytest.mark.parametrize("pixel_format, grey", [("gray", 128), ("gray10le", 512)])
def test_monochrome_has_grey_chroma(cabac, pixel_format, grey):
    stream = x264_stream(175, 141, 8, pixel_format, cabac=cabac, weightp=2, crf=33)
    frames = decode_all(stream)
    assert_same_pictures([(frame.y,) * 3 for frame in frames], [(y,) * 3 for y, *_ in ffmpeg_planes(stream)])
    assert all(np.all(frame.u == grey) and np.all(frame.v == grey) for frame in frames)


def test_an_ordinary_stream_has_no_violations():
    assert violations_in(x264_stream(count=20, keyint=8, bframes=3, b_adapt=0)) == []


def test_size_changes_between_joined_streams():
    parts = [x264_stream(32, 16), x264_stream(50, 34, cabac=0), x264_stream(32, 16, 3, "yuv420p10le")]
    assert_same_pictures(decode_all(b"".join(parts)), [one for part in parts for one in ffmpeg_planes(part)])


def without(stream, *kinds):
    return b"".join(
        frame_unit(unescape(unit.data)) for unit in split_units(stream) if unit.data[0] & 31 not in kinds
    )


@pytest.mark.parametrize("cut", range(1, 16, 2))
@pytest.mark.parametrize(
    "options",
    [{}, {"open_gop": 1}, {"open_gop": 1, "b_pyramid": "none"}, {"intra_refresh": 1, "bframes": 0, "ref": 1}],
)
@pytest.mark.parametrize("early_headers", [False, True])
def test_a_late_start_gives_only_right_pictures(cut, options, early_headers):
    packets = x264_packets(count=34, **{"keyint": 9, "scenecut": 0, "bframes": 3, "b_adapt": 0} | options)
    whole = decode_all(b"".join(packets))
    stream = (without(packets[0], 5, 6) if early_headers else b"") + b"".join(packets[cut:])
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        frames = decode_all(stream)
    left_out = len(packets) - cut - len(frames)
    assert [str(one.message).split(": ")[-1] for one in notices] == [f"{left_out} or more"] * bool(left_out)
    if "intra_refresh" in options:
        assert len(frames) >= 7
    else:
        assert len(frames) == 34 - 9 * sum(packet[4] & 31 == 7 for packet in packets[:cut])
    assert_same_pictures(frames, whole[-len(frames) :])


@pytest.mark.filterwarnings("ignore:pictures that depend")
def test_a_start_at_an_i_picture_without_a_recovery_point():
    packets = x264_packets(count=20, keyint=9, scenecut=0, bframes=3, b_adapt=0, open_gop=1)
    stream = without(b"".join(packets[2:]), 6)
    assert_same_pictures(decode_all(stream), decode_all(b"".join(packets))[9:])
    assert any("neither an IDR picture nor a recovery point" in text for text in violations_in(stream))


@pytest.mark.filterwarnings("ignore:pictures that depend")
def test_a_splice_at_a_recovery_point():
    first, packets = x264_stream(), x264_packets(count=20, keyint=9, scenecut=0, b_adapt=0, open_gop=1)
    start = next(index for index, packet in enumerate(packets) if index and packet[4] & 31 == 7)
    expected = decode_all(first) + decode_all(b"".join(packets))[9:]
    assert_same_pictures(decode_all(first + b"".join(packets[start:])), expected)


def test_a_lost_idr_picture_is_named():
    packets = x264_packets(count=12, keyint=6, scenecut=0, bframes=0)
    frames, error = decode_until_error(b"".join(packets[:6] + packets[7:]))
    assert (len(frames), error.frame, "an IDR picture is lost" in str(error)) == (6, 6, True)


def test_a_missing_parameter_set_is_blamed_on_the_first_slice_that_needs_it():
    stream = without(x264_stream(), 8)
    _, error = decode_until_error(stream)
    assert error.byte == next(unit.offset for unit in split_units(stream) if unit.data[0] & 31 == 5)


def test_a_stream_with_nowhere_to_start_says_so():
    frames, error = decode_until_error(without(x264_stream(), 5))
    assert not frames
    assert "no picture can be decoded" in str(error)
