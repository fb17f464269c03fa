from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import bitskip
from bitskip.media.drawing import draw_clip
from tests.encoder.h264.clips import judge, packets_of, picture, stream_of


def at_25(frames):
    return [replace(frame, display=bitskip.Display(fps=Fraction(25))) for frame in frames]


@pytest.fixture(scope="module")
def pan():
    frames = list(draw_clip(128, 96, 35))
    return at_25((frames + frames[::-1]) * 2)


def upside_down(frames):
    return [replace(frame, y=255 - frame.y[::-1]) for frame in frames]


@pytest.mark.parametrize(
    "options",
    [
        {"bitrate": 30},
        {"bitrate": 150},
        {"bitrate": 60, "keyint": 0, "abs": True},
        {"bitrate": 80, "keyint": 20},
        {"bitrate": 250, "keyint": 1, "abs": True},
    ],
    ids=str,
)
@pytest.mark.parametrize("cut_at", [140, 50, 97])
def test_without_a_look_ahead_the_rate_holds_from_the_hundredth_frame_on(pan, options, cut_at):
    packets = packets_of(pan[:cut_at] + upside_down(pan[cut_at:]), lookahead=0, **options)
    rates = np.cumsum([8 * len(packet.data) for packet in packets]) * 25 / np.arange(1, 141) / 1000
    assert rates[99:] == pytest.approx(options["bitrate"], rel=0.05)


def test_rate_control_with_abs_is_in_sync(pan):
    packets = packets_of(pan[:30], bitrate=60, keyint=8, abs=True)
    assert len({packet.qp for packet in packets}) > 1
    judge(packets, abs=True)


@pytest.mark.parametrize(("bitrate", "qp"), [(0.01, 51), (100_000, 0)])
def test_a_rate_out_of_reach_ends_at_the_nearest_qp(pan, bitrate, qp):
    assert packets_of(pan[:20], bitrate=bitrate)[-1].qp == qp


def kinds(frames, **options):
    return "".join(packet.kind for packet in packets_of(frames, **options))


def test_a_cut_starts_a_new_group_unless_keyint_is_0(pan):
    frames = pan[:4] + upside_down(pan[4:11])
    assert kinds(frames) == "IPPPIPPPPPP"
    assert kinds(frames, keyint=5) == "IPPPIPPPPIP"
    assert kinds(frames, keyint=0) == "IPPPPPPPPPP"


def test_motion_and_steady_noise_are_no_cuts(pan):
    rng = np.random.default_rng(0)
    assert kinds(pan[::4]).count("I") == 1
    assert kinds([picture(rng, "noise", 64, 64) for _ in range(6)]) == "IPPPPP"


def test_a_stream_with_no_frame_rate_is_taken_for_25_frames_a_second(pan):
    unknown = [replace(frame, display=bitskip.Display()) for frame in pan[:100]]
    assert 8 * len(stream_of(packets_of(unknown, bitrate=80))) / 4000 == pytest.approx(80, rel=0.05)


def test_a_black_first_frame_does_not_spoil_later_scenes(pan):
    black = replace(
        pan[0], y=np.full_like(pan[0].y, 16), u=np.full_like(pan[0].u, 128), v=np.full_like(pan[0].v, 128)
    )
    frames = pan[1:60] + upside_down(pan[60:80])
    plain, late = (packets_of([first, *frames], bitrate=60) for first in (pan[0], black))
    assert [packet.index for packet in late if packet.kind == "I"] == [0, 1, 60]
    assert abs(late[60].qp - plain[60].qp) <= 3
