"""The level that a stream is given, and the rates that `verify` holds against it."""

import io
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import bitskip
from bitskip import BitskipWarning, Frame, OptionError
from bitskip.bitstream.nal import split_units, unescape
from tests.support.files import noise_frame
from tests.support.remux import encoded, remuxed
from tests.support.shared import SHARED, needs_shared
from tests.support.x264 import x264_stream


def flat(width, height, count=2, depth=8):
    planes = (
        np.full((height >> shift, width >> shift), 100, "u1" if depth == 8 else "u2") for shift in (0, 1, 1)
    )
    return count * [Frame(*planes, depth)]


def levels_in(stream):
    units = [unescape(unit.data) for unit in split_units(stream)]
    places = {0x67: 3, 0x7F: 7, 0x40: 17, 0x42: 14}
    return {unit[places[unit[0]]] for unit in units if unit[0] in places}


def at_level(stream, idc):
    sps = split_units(stream)[0].data
    return stream.replace(sps, sps[:3] + bytes([idc]) + sps[4:])


def reasons(stream, strict=True):
    return " ".join(
        finding.reason for finding in bitskip.verify(stream, strict=strict).checks["syntax"].findings
    )


@pytest.mark.parametrize(
    ("clip", "options", "idc", "limit"),
    [
        (flat(176, 144), {"fps": 15}, 10, None),
        (flat(352, 288), {"fps": 30, "keyint": 1}, 13, "macroblocks a second"),
        (flat(352, 288), {"fps": 30, "abs": True}, 13, None),
        (flat(3840, 2160, 1), {"fps": 30, "preset": "fast"}, 51, None),
        (flat(64, 48), {"fps": 172}, 11, None),
        (flat(64, 48), {"fps": 240}, 60, "172 frames a second"),
        (flat(352, 288), {"fps": 60, "slices": 396, "profile": "high"}, 52, "SliceRate"),
        (flat(1280, 720, 1, 10), {"fps": 25, "preset": "fast"}, 50, "macroblocks in a slice"),
        ([noise_frame(176, 144)], {"fps": 1, "qp": 0}, 30, "MinCR"),
        (
            30 * [noise_frame(176, 144)],
            {"fps": 15, "qp": 48, "keyint": 1, "preset": "fast"},
            None,
            "bits a second",
        ),
        (flat(64, 48), {"crf": 20, "vbv_maxrate": 4000, "vbv_bufsize": 500}, 21, "HRD"),
        (flat(176, 144), {"fps": 15, "codec": "hevc"}, 30, None),
        (flat(64, 48), {"level": 4.1}, 41, None),
        (flat(64, 48), {"level": "51", "codec": "hevc"}, 153, None),
    ],
    ids=lambda value: "" if isinstance(value, list) else str(value),
)
def test_the_level_is_the_lowest_that_holds(clip, options, idc, limit):
    stream = bitskip.encode(clip, **options)
    (found,) = levels_in(stream)
    assert found == (idc or found) and bitskip.verify(stream, strict=True)
    if limit:
        order = [10, 11, 12, 13, 20, 21, 22, 30, 31, 32, 40, 41, 42, 50, 51, 52, 60]
        assert limit in reasons(at_level(stream, order[order.index(found) - 1]))


@pytest.mark.parametrize("suffix", ["mp4", "mkv", "ts"])
def test_a_container_has_that_level_too(tmp_path, suffix):
    bitskip.write(path := tmp_path / f"a.{suffix}", flat(352, 288), fps=30, qp=10)
    assert bitskip.read(path).track.video.codec_context.level == 13


def test_a_burst_of_frames_raises_the_level(tmp_path):
    times = (0, 1, Fraction(101, 100))
    frames = [replace(frame, time=time) for frame, time in zip(flat(176, 144, 3), times, strict=True)]
    bitskip.write(path := tmp_path / "a.mp4", frames)
    assert bitskip.read(path).track.video.codec_context.level == 13


@pytest.mark.parametrize("preset", ["fast", "reference"])
def test_a_decision_that_returns_qp_0_is_legal_even_in_a_pipe(preset):
    def lowest(frame):
        return bitskip.Choices(qp=np.zeros((3, 4), int))

    clip, options = (
        [noise_frame(64, 48, seed=seed) for seed in range(12)],
        {"qp": 45, "preset": preset, "keyint": 1},
    )
    with bitskip.Encoder(frame_decision=lowest, **options) as encoder:
        packets = [packet for frame in clip for packet in encoder.encode(frame)] + encoder.flush()
    for stream in (
        b"".join(packet.data for packet in packets),
        bitskip.encode(clip, frame_decision=lowest, **options),
    ):
        assert min(levels_in(stream)) >= 12 and bitskip.verify(stream, strict=True)


def test_a_level_that_went_out_too_low_is_owned_up_to():
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    clip = flat(64, 48, 1) + [noise_frame(64, 48, seed=seed) for seed in range(99)]
    with pytest.warns(BitskipWarning, match="exceeds the level that went out"):
        Pipe.name = "a.264"
        bitskip.write(Pipe(), clip, qp=40, fps=100, preset="fast")


@pytest.mark.parametrize(
    ("clip", "options", "reason"),
    [
        (flat(352, 288), {"level": 1}, "99 macroblocks in a picture"),
        (flat(64, 48), {"level": 3, "fps": 200}, "200 frames a second"),
        (flat(64, 48), {"level": 1, "bitrate": 100}, "bits a second"),
        (flat(64, 48), {"level": 1, "crf": 20, "vbv_maxrate": 500, "vbv_bufsize": 100}, "VBV"),
        ([noise_frame(64, 48)], {"level": 1, "qp": 0}, "MinCR"),
        (flat(352, 288), {"level": 1, "codec": "hevc"}, "luma samples"),
        (flat(64, 48), {"level": 4.3}, "must be one of"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_level_that_cannot_hold_is_refused(tmp_path, clip, options, reason):
    with pytest.raises(OptionError, match=reason):
        bitskip.write(tmp_path / "a.mp4", clip, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("codec", "name"), [("libx264", "a.h264"), ("libx265", "a.hevc")])
def test_without_a_fixed_rate_the_containers_times_count(tmp_path, codec, name):
    def hurried(number, packet):
        packet.pts = packet.dts = 50 * number
        packet.duration = 50
        return packet

    path = encoded(tmp_path / "a.mp4", 4, codec, "bframes=0:force-cfr=0", size=(176, 144))
    assert "not checked" not in bitskip.verify(path).checks["syntax"].detail
    assert "a second" in reasons(remuxed(path, tmp_path / "b.mp4", hurried), strict=False)
    plain = bitskip.verify(remuxed(path, tmp_path / name))
    assert plain and "not checked: the level's limits on rates" in plain.checks["syntax"].detail


def test_doubled_frames_come_at_half_the_clocks_rate():
    stream = at_level(x264_stream(176, 144, 3, bframes=0, ref=1, pic_struct=1, force_cfr=1, qp=40), 10)
    assert "macroblocks a second" in reasons(stream)
    assert not reasons(stream.replace(b"\x06\x01\x01\x04\x80", b"\x06\x01\x01\x72\x80"))  # pic_struct 7


@needs_shared
def test_the_shared_files():
    assert bitskip.verify(SHARED / "files" / "tick.mp4") and bitskip.verify(
        SHARED / "files" / "pulldown_double.264"
    )
    mobile = list(bitskip.read(SHARED / "clips" / "mobile_cif.y4m"))[:4]
    assert bitskip.verify(bitskip.encode(mobile, bitrate=6000, preset="fast"), strict=True)
