"""The buffer model against x264's streams, as they are and with their own numbers falsified."""

import functools

import pytest

import bitskip
from bitskip.bitstream.h264.headers import hrd
from bitskip.bitstream.h264.headers.parameter_sets import sps_unit
from bitskip.bitstream.nal import split_units
from bitskip.media.scanning.scanner import scanner_for
from tests.support.x264 import x264_stream
from tests.support.x265 import x265_stream

RATES = {"vbr": {"crf": 10}, "cbr": {"bitrate": 256}}


@functools.cache
def honest(mode, **more):
    settings = {"vbv_maxrate": 256, "vbv_bufsize": 64, "keyint": 12, "force_cfr": 1, "level": 20}
    return x264_stream(96, 64, 30, nal_hrd=mode, **RATES[mode] | settings | more)


def rewritten(stream, change_vui=lambda vui: None, change_messages=lambda number, timing, period: None):
    """The stream with its SPS and its timing SEI built anew."""
    parts, seen = [], []
    for number, picture in enumerate(scanner_for("h264").access_units(split_units(stream))):
        if not any(picture.sps is sps for sps in seen):
            seen.append(picture.sps)
            change_vui(picture.sps.vui)
        messages = {message.payload_type: message for message in picture.messages}
        if 0 in messages:
            messages[0].vcl = messages[0].vcl or messages[0].nal
        change_messages(number, messages[1], messages.get(0))
        for unit in picture.units:
            if unit.data[0] & 31 == 7:
                parts.append(sps_unit(picture.sps))
            elif unit.data[:2] == b"\x06\x01":
                parts.append(hrd.timing_unit(picture.sps, messages[1], messages.get(0)))
            elif unit.data[:2] != b"\x06\x00":
                parts.append(b"\0\0\1" + unit.data)
    return b"".join(parts)


def faults(stream):
    result = bitskip.verify(stream)
    assert result.checks["syntax"].status == "passed" and result.ok == (not result.checks["hrd"].findings)
    return " ".join(finding.reason for finding in result.checks["hrd"].findings)


@pytest.mark.parametrize("mode", RATES)
@pytest.mark.parametrize(
    "more", [{}, {"bframes": 0, "slices": 2, "aud": 1}, {"open_gop": 1, "pic_struct": 1}], ids=str
)
def test_x264_keeps_to_its_buffer_in_any_container(tmp_path, mode, more):
    stream = honest(mode, **more)
    check = bitskip.verify(stream).checks["hrd"]
    assert (check.status, check.detail) == (
        "passed",
        f"no underflow or overflow: NAL {mode.upper()} at 256 kbit/s in 64 kbit",
    )
    for name in ("a.mp4", "a.ts"):
        bitskip.write(tmp_path / name, stream)
        assert not faults(tmp_path / name)
    keys = [picture for picture in scanner_for("h264").access_units(split_units(stream)) if picture.is_key]
    assert not faults(stream[keys[1].start :])


def test_the_messages_are_built_as_x264_builds_them():
    for picture in scanner_for("h264").access_units(split_units(honest("vbr", open_gop=1, pic_struct=1))):
        messages = {message.payload_type: message for message in picture.messages}
        theirs = [unit.data[1:-1] for unit in picture.units if unit.data[:2] in (b"\x06\x00", b"\x06\x01")]
        assert (
            hrd.timing_unit(picture.sps, messages[1], messages.get(0))
            == b"\0\0\0\1\6" + b"".join(theirs) + b"\x80"
        )


def scaled(name, factor, kind="nal"):
    def change(vui):
        vui.nal_hrd.schedules[0][name] = int(vui.nal_hrd.schedules[0][name] * factor)
        if kind == "vcl":
            vui.update(vcl_hrd=vui.nal_hrd, vcl_hrd_parameters_present_flag=1)

    return change


@pytest.mark.parametrize(
    ("mode", "change", "fault"),
    [
        ("vbr", scaled("bit_rate_value_minus1", 0.7), "NAL HRD: the buffer underflows"),
        ("cbr", scaled("bit_rate_value_minus1", 0.7), "NAL HRD: the buffer underflows"),
        ("vbr", scaled("bit_rate_value_minus1", 0.5, "vcl"), "VCL HRD: the buffer underflows"),
        ("vbr", scaled("cpb_size_value_minus1", 0.6), "overflows"),
        ("cbr", scaled("bit_rate_value_minus1", 1.3), "overflows"),
    ],
)
def test_a_buffer_that_is_not_as_stated(tmp_path, mode, change, fault):
    stream = rewritten(honest(mode), change)
    assert fault in faults(stream)
    bitskip.write(tmp_path / "a.mkv", stream)
    assert fault in faults(tmp_path / "a.mkv")


def test_low_delay_lets_a_picture_come_late():
    def change(vui):
        scaled("bit_rate_value_minus1", 0.7)(vui)
        vui.low_delay_hrd_flag = 1

    assert "underflows" not in faults(rewritten(honest("vbr"), change))


def test_filler_that_is_missing_or_too_much():
    stream = x264_stream(32, 32, 30, nal_hrd="cbr", bitrate=512, vbv_maxrate=512, vbv_bufsize=64, force_cfr=1)
    fillers = [unit for unit in split_units(stream) if unit.data[0] == 12]
    place = fillers[3].offset + 1
    assert not faults(stream)
    assert "underflows" in faults(stream[:place] + 8000 * b"\xff" + stream[place:])
    assert "overflows" in faults(stream[:place] + stream[place + 100 :])


def test_delays_that_are_wrong():
    def early(number, timing, period):
        timing.cpb_removal_delay -= 2 * (number == 5)

    def long(number, timing, period):
        if number and period:
            period.nal[0].initial_cpb_removal_delay = 90_000

    assert "no later than the one before" in faults(rewritten(honest("vbr"), change_messages=early))
    assert "the buffer has filled for" in faults(rewritten(honest("vbr"), change_messages=long))
    timing = [unit for unit in split_units(honest("vbr")) if unit.data[:2] == b"\x06\x01"][4]
    assert "no picture timing SEI" in faults(honest("vbr").replace(b"\0\0\1" + timing.data, b"", 1))


def test_what_cannot_be_checked_is_skipped():
    bare = b"".join(b"\0\0\1" + unit.data for unit in split_units(honest("vbr")) if unit.data[0] != 6)
    assert bitskip.verify(bare).checks["hrd"].status == "skipped"
    stream = x265_stream(count=2, hrd=1, vbv_maxrate=300, vbv_bufsize=300)
    assert bitskip.verify(stream).checks["hrd"].detail == "HEVC's HRD is not checked"
    assert "hrd" not in bitskip.verify(x264_stream(count=2)).checks
