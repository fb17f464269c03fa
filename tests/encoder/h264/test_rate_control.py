import warnings
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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


ALL_TOOLS = {"cabac": True, "bframes": 7, "mbtree": True, "profile": "high", "preset": "fast"}


def kbits(packets):
    return 8 * len(stream_of(packets)) * 25 / len(packets) / 1000


@pytest.mark.parametrize("options", [{}, {"keyint": 20}, {"keyint": 1, "bitrate": 250}, ALL_TOOLS], ids=str)
@pytest.mark.parametrize("cut_at", [100, 50, 94])
def test_one_pass_ends_on_the_rate(pan, options, cut_at):
    options = {"bitrate": 60} | options
    packets = packets_of(pan[:cut_at] + upside_down(pan[cut_at:100]), **options)
    assert kbits(packets) == pytest.approx(options["bitrate"], rel=0.03)


def test_a_cut_gets_no_coarse_i_picture(pan):
    packets = packets_of(pan[:97] + upside_down(pan[97:]), bitrate=40)
    assert packets[97].kind == "I"
    assert packets[97].qp <= np.mean([packet.qp for packet in packets[80:120]])


@pytest.mark.parametrize("options", [{}, ALL_TOOLS], ids=str)
def test_two_passes_end_within_one_per_cent(pan, tmp_path, options):
    frames, options = pan[:60] + upside_down(pan[60:100]), options | {"stats": tmp_path / "stats.json"}
    packets_of(frames, passes=1, bitrate=90, **options)
    assert kbits(packets_of(frames, passes=2, bitrate=60, **options)) == pytest.approx(60, rel=0.01)


def test_a_second_pass_refuses_what_does_not_match(pan, tmp_path):
    options = {"stats": (stats := tmp_path / "stats.json"), "bitrate": 60}
    with pytest.raises(bitskip.OptionError, match="cannot read the first pass's statistics"):
        packets_of(pan[:3], passes=2, **options)
    packets_of(pan[:3], passes=1, **options)
    with pytest.raises(bitskip.OptionError, match="frame 3 does not match"):
        packets_of(pan[:4], passes=2, **options)
    with pytest.raises(bitskip.OptionError, match="the first pass had bframes 0, and this one has 2"):
        packets_of(pan[:3], passes=2, bframes=2, **options)
    for text, message in (
        ('{"version": 2}', "reads version 1, not 2"),
        ("[", "does not hold the statistics"),
    ):
        stats.write_text(text)
        with pytest.raises(bitskip.OptionError, match=message):
            packets_of(pan[:3], passes=2, **options)


def least_left(packets, rate, size):
    """A leaky bucket, written apart from the encoder's: the fewest bits that a picture leaves in it."""
    fullness, least = 0.9 * size, size
    for packet in packets:
        fullness -= 8 * len(packet.data)
        least, fullness = min(least, fullness), min(fullness + rate / 25, size)
    return least


@settings(max_examples=settings().max_examples // 3)
@given(
    st.sampled_from([{"crf": 12}, {"qp": 10}, {"bitrate": 60}, {"bitrate": 50, **ALL_TOOLS, "lookahead": 3}]),
    st.integers(60, 200),
    st.integers(9, 100),
    st.integers(1, 39),
    st.sampled_from([None, 6]),
)
def test_the_buffer_never_runs_dry(pan, options, rate, size, burst_at, keyint):
    rng = np.random.default_rng(size)
    noise = [replace(pan[0], y=picture(rng, "noise", 128, 96).y) for _ in range(3)]
    frames = pan[:burst_at] + noise + pan[burst_at:40]
    packets = packets_of(frames, vbv_maxrate=rate, vbv_bufsize=size, keyint=keyint, **options)
    assert least_left(packets, 1000 * rate, 1000 * size) >= 0
    assert bitskip.verify(stream_of(packets), strict=True)


@settings(max_examples=settings().max_examples // 6)
@given(st.integers(1, 40), st.integers(20, 300), st.sampled_from([{}, ALL_TOOLS]), st.sampled_from([None, 6]))
def test_a_second_pass_is_in_sync(pan, tmp_path_factory, count, rate, tools, keyint):
    options = {"stats": tmp_path_factory.mktemp("passes") / "stats.json", "keyint": keyint, **tools}
    with warnings.catch_warnings(action="ignore", category=bitskip.BitskipWarning):  # of a missed rate
        packets_of(pan[:count], passes=1, bitrate=90, **options)
        judge(packets_of(pan[:count], passes=2, bitrate=rate, **options))


def test_the_buffer_is_what_limits_the_rate(pan):
    free, limited = (
        packets_of(pan[:75], crf=10, **vbv) for vbv in ({}, {"vbv_maxrate": 60, "vbv_bufsize": 30})
    )
    assert least_left(free, 60_000, 30_000) < 0 <= least_left(limited, 60_000, 30_000)
    assert kbits(limited) > 0.85 * 60
    judge(limited)


def test_a_buffer_that_no_qp_fits_gets_a_notice(pan):
    with pytest.warns(bitskip.BitskipWarning, match="does not fit the VBV buffer"):
        packets_of(pan[:2], vbv_maxrate=1, vbv_bufsize=1, slices=40, threads=1)
