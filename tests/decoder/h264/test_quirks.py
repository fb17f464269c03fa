"""What cameras get wrong decodes and is reported; what exceeds a limit is refused."""

from fractions import Fraction

import pytest

from bitskip.bitstream import nal
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers import sei
from bitskip.bitstream.h264.headers.parameter_sets import pps_unit, sps_unit
from bitskip.bitstream.h264.headers.slice_header import I_SLICE, P_SLICE
from bitskip.bitstream.h264.headers.vui import vui_of
from bitskip.decoder.h264 import assembler
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.picture.frame import Display
from tests.support.decoding import decode_all, decode_until_error, violations_in
from tests.support.tiny import Tiny, labels, marking, put_se, put_ue
from tests.support.x264 import x264_stream

TINY = Tiny()
SPS, PPS, IDR, P = sps_unit(TINY.sps), pps_unit(TINY.pps), TINY.idr(10), TINY.inter(11, 1)
START = b"\0\0\1"


@pytest.mark.parametrize(
    "stream, violation",
    [
        (SPS + PPS + SPS + PPS + IDR + SPS + PPS + P, None),
        (PPS + SPS + IDR + P, None),
        ((SPS + PPS + IDR + P).replace(b"\0" + START, START), None),
        (bytes(9) + SPS + bytes(99) + PPS + IDR + bytes(5) + P + bytes(7), None),
        (SPS + PPS + IDR + START + b"\x0c\xff\xff\x80" + P, None),
        (SPS + PPS + START + b"\x06\xc8\x02ab\x80" + IDR + P, None),
        (SPS + PPS + IDR + START + b"\x17what" + START + b"\x79\x88ever" + START + b"\x7fXYZ" + P, None),
        (SPS + PPS + IDR + START + START + P + START + b"\x0a" + START + b"\x0b", None),
        (SPS + b"\x12\x34" + PPS + IDR + P, "stray data"),
        (sps_unit(TINY.sps | {"constraint_set1_flag": 1}) + PPS + b"\xff\x34" + IDR + P, "stray data"),
        (START + b"\xe1junk" + SPS + PPS + IDR + P, "forbidden_zero_bit"),
        (b"junk" + SPS + PPS + IDR + P, "4 stray bytes"),
        (SPS + PPS + IDR + bytes(3) + b"junk" + P, "4 stray bytes"),
        (SPS + PPS + START + b"\x06\x05\x63ab\x80" + IDR + P, "ends too early"),
        (SPS + PPS + IDR + START + b"\x8c\xff\x80" + P, "forbidden_zero_bit"),
    ],
    ids=range(15),
)
def test_quirks(stream, violation):
    assert labels(decode_all(stream)) == [10, 11]
    found = violations_in(stream)
    assert [violation in text for text in found] == ([True] if violation else [])


@pytest.mark.parametrize("cut", range(1, 12))
def test_a_cut_off_vui_keeps_what_it_has(cut):
    restriction = {"bitstream_restriction_flag": 1, "max_num_reorder_frames": 0, "max_dec_frame_buffering": 4}
    vui = vui_of(Display(fps=Fraction(25), sample_aspect=Fraction(4, 3))) | restriction
    stream = sps_unit(TINY.sps | {"vui_parameters_present_flag": 1, "vui": vui})[:-cut] + PPS + IDR
    (frame,) = decode_all(stream)
    assert frame.display.sample_aspect == Fraction(4, 3)
    assert frame.display.fps in (None, 25)
    assert violations_in(stream)


def test_stray_data_after_an_arithmetic_code():
    stream = x264_stream(count=1) + b"junk"
    assert ["stray data" in text for text in violations_in(stream)] == [True]


def test_streams_joined_end_to_end():
    stream = 3 * (SPS + PPS + IDR)
    assert labels(decode_all(stream)) == [10, 10, 10]
    assert "same idr_pic_id" in violations_in(stream)[0]


@pytest.mark.parametrize(
    "sps, violation",
    [
        ({"level_idc": 7}, "names no level"),
        (
            {"profile_idc": 66, "frame_mbs_only_flag": 0, "pic_height_in_map_units_minus1": 0},
            "not allow interlace",
        ),
    ],
)
def test_breaches_of_level_and_profile(sps, violation):
    tiny = Tiny(**sps)
    (found,) = violations_in(tiny.headers + tiny.idr(10))
    assert violation in found


@pytest.mark.parametrize("vertical, is_legal", [(1023, True), (-1024, True), (1024, False), (-1025, False)])
def test_the_vector_range_of_the_level(vertical, is_legal):
    bits = TINY.start_slice(P_SLICE, frame_num=1)
    put_ue(bits, 7, 0)
    put_se(bits, 0, vertical)
    put_ue(bits, 0)
    found = violations_in(SPS + PPS + IDR + units.finish_unit(bits))
    assert [text.startswith("frame 1, macroblock 7") for text in found] == ([] if is_legal else [True])


@pytest.mark.parametrize(
    "sps, words",
    [
        ({"pic_width_in_mbs_minus1": 2**32 - 2}, "highest level"),
        ({"pic_width_in_mbs_minus1": 511, "pic_height_in_map_units_minus1": 272}, "139264"),
        (
            {"pic_width_in_mbs_minus1": 511, "pic_height_in_map_units_minus1": 271, "max_num_ref_frames": 6},
            "5 frames",
        ),
        (
            {"pic_width_in_mbs_minus1": 511, "pic_height_in_map_units_minus1": 271, "max_num_ref_frames": 3}
            | {"profile_idc": 244, "chroma_format_idc": 3},
            "room for 2 reference frames",
        ),
    ],
)
def test_refusals_before_any_allocation(sps, words):
    with pytest.raises(UnsupportedError, match=words):
        decode_all(Tiny(**sps).headers + IDR)


def test_cabac_in_sp_slices_and_unknown_abs_versions_are_refused():
    with pytest.raises(UnsupportedError, match="SP or SI"):
        cabac = Tiny({"entropy_coding_mode_flag": 1})
        decode_all(cabac.headers + units.finish_unit(cabac.start_slice(3, frame_num=1)))
    with pytest.raises(UnsupportedError, match="ABS version 3"):
        decode_all(sps_unit(TINY.sps, abs=True).replace(b"ABS\1", b"ABS\3") + PPS)


def test_limits_on_counts(monkeypatch):
    with pytest.raises(StreamError, match="more than 67"):
        TINY.start_slice(I_SLICE, **marking(*[(1, 0)] * 99))
    monkeypatch.setattr(assembler, "MAX_SLICES", 1)
    with pytest.raises(UnsupportedError, match="1 slices"):
        decode_all(SPS + PPS + IDR)


def test_pictures_before_an_oversized_unit_are_kept(monkeypatch):
    monkeypatch.setattr(nal, "MAX_NAL_SIZE", 2000)
    frames, error = decode_until_error(SPS + PPS + IDR + START + b"\x0c" + b"\xff" * 3000)
    assert (labels(frames), type(error)) == ([10], UnsupportedError)


def test_cropping_everything_is_an_error():
    with pytest.raises(StreamError, match="cropping"):
        decode_all(Tiny(frame_cropping_flag=1, frame_crop_left_offset=32).headers + IDR)


def test_an_intra_mode_without_its_neighbours_is_an_error():
    bits = TINY.start_slice(I_SLICE, is_idr=True)
    put_ue(bits, 1, 0, 0, 0)  # vertical prediction in the top row
    _, error = decode_until_error(SPS + PPS + units.finish_unit(bits))
    assert (error.frame, error.macroblock, error.element) == (0, 0, "intra prediction mode")


def test_checksums():
    right = sei.checksum_unit(decode_all(SPS + PPS + IDR)[0].planes)
    stream = SPS + PPS + right + IDR + right + P + TINY.inter(12, 2)
    assert [frame.coding.checksum_matches for frame in decode_all(stream, checksums=True)] == [
        True,
        False,
        None,
    ]
    assert [frame.coding.checksum_matches for frame in decode_all(stream)] == [None] * 3
