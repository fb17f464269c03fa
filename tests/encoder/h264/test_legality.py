"""What the standard asks of a stream beyond being decodable."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import bitskip
from bitskip.encoder.h264.configuration import Configuration
from bitskip.media.drawing import draw_clip
from tests.encoder.h264.clips import judge, packets_of, picture, stream_of, total
from tests.support.decoding import Recorder, decode_all
from tests.support.judges import ffmpeg_planes


def headers_named(name, packets):
    recorder = Recorder(trace=True)
    decode_all(stream_of(packets), _observer=recorder)
    return [unit.header for unit in recorder.units if unit.name == name]


def blank(width, height, fps=30):
    y, u = np.zeros((height, width), np.uint8), np.zeros((height // 2, width // 2), np.uint8)
    return bitskip.Frame(y, u, u, display=bitskip.Display(fps=Fraction(fps)))


@pytest.mark.parametrize(
    ("size", "fps", "references", "options", "level"),
    [
        ((176, 144), 15, 1, {"bitrate": 40}, "1"),
        ((176, 144), 15, 5, {"bitrate": 40}, "1.1"),  # the picture buffer
        ((352, 288), 30, 3, {"bitrate": 400}, "1.3"),  # macroblocks a second
        ((352, 288), 30, 3, {"bitrate": 2000}, "2.1"),  # the rate, with room for peaks
        ((352, 288), 30, 0, {"qp": 0}, "4.1"),  # nearly raw video
        ((1280, 720), 30, 3, {"qp": 40}, "3.1"),
        ((1920, 1080), 30, 4, {"qp": 40}, "4.1"),
        ((1920, 1080), 30, 5, {"qp": 40}, "5"),
        ((2048, 16), 1, 0, {"qp": 51}, "3.1"),  # the width alone
    ],
)
def test_the_level(size, fps, references, options, level):
    options = bitskip.Options(keyint=0 if references else 1, refs=max(references, 1), **options)
    assert Configuration(options, blank(*size, fps)).level.name == level


@pytest.mark.parametrize(("qp", "keyint"), [(4, 1), (20, 0), (32, 250), (44, 1)])
def test_the_level_holds_the_rate_of_pure_noise(qp, keyint):
    frame = replace(picture(np.random.default_rng(0), "noise", 176, 144), display=blank(2, 2).display)
    level = Configuration(bitskip.Options(qp=qp, keyint=keyint, refs=1), frame).level
    assert 30 * 8 * len(stream_of(packets_of([frame], qp=qp))) <= 1000 * level.bitrate


def test_a_rate_beyond_every_level_gets_a_notice():
    with pytest.warns(bitskip.BitskipWarning, match="exceeds every level: level 6.2"):
        bitskip.encode(blank(176, 144, fps=10**6))


def test_more_references_than_any_level_holds():
    with pytest.raises(bitskip.OptionError, match="no level allows more than 5 references"):
        Configuration(bitskip.Options(refs=6), blank(8192, 4320))


@pytest.mark.parametrize(
    ("options", "depth", "profile_idc", "constraints"),
    [
        ({}, 8, 66, "1100"),
        ({"profile": "high"}, 8, 100, "0000"),
        ({}, 10, 110, "0000"),
        ({"keyint": 1}, 10, 110, "0001"),
    ],
)
def test_the_profile(options, depth, profile_idc, constraints):
    (sps,) = headers_named("SPS", packets_of(draw_clip(16, 16, 1, depth), **options))
    assert sps["profile_idc"] == profile_idc
    assert "".join(str(sps[f"constraint_set{index}_flag"]) for index in range(4)) == constraints


@pytest.mark.parametrize(
    ("options", "depth", "message"),
    [({"profile": "high"}, 10, "need the high10 profile"), ({"qp": -1}, 8, "from 0 to 51 at 8 bits")],
)
def test_options_that_do_not_fit_the_frames(options, depth, message):
    with pytest.raises(bitskip.OptionError, match=message):
        packets_of(draw_clip(16, 16, 1, depth), **options)


def test_consecutive_idr_pictures_differ():
    slices = headers_named("IDR slice", packets_of(draw_clip(32, 32, 3), keyint=1, slices=2))
    assert [header["idr_pic_id"] for header in slices] == [1, 1, 0, 0, 1, 1]
    assert [header["first_mb_in_slice"] for header in slices] == [0, 2] * 3


@pytest.mark.parametrize("preset", ["fast", "reference"])
def test_noise_at_qp_0_becomes_pcm(preset):
    frame = picture(np.random.default_rng(0), "noise", 32, 32)
    packets = packets_of([frame], qp=0, preset=preset)
    assert total(packets, "macroblocks.pcm") == 4
    assert judge(packets)[0].tobytes() == frame.tobytes()


@pytest.mark.parametrize("preset", ["fast", "reference"])
def test_a_level_too_large_for_baseline_costs_no_quality(preset):
    """Macroblocks that alternate between 0 and 255 need a chroma DC level of 3,264 at QP 0."""
    u = np.kron([[0, 255], [255, 0]], np.ones((8, 8))).astype(np.uint8)
    frame = bitskip.Frame(u.repeat(2, 0).repeat(2, 1), u, u)
    (decoded,) = judge(packets_of([frame], qp=0, preset=preset))
    for ours, source in zip(decoded.planes, frame.planes, strict=True):
        assert np.abs(ours.astype(int) - source).max() <= 1


def scattered(fps):
    """Every 4x4 block of the second frame comes from another direction."""
    rng = np.random.default_rng(1)
    first = replace(picture(rng, "noise", 64, 48), display=bitskip.Display(fps=Fraction(fps)))
    y, x = np.mgrid[:48, :64]
    shifts = rng.integers(-14, 15, (2, 12, 16)).repeat(4, 1).repeat(4, 2)
    return [first, replace(first, y=first.y[(y + shifts[0]).clip(0, 47), (x + shifts[1]).clip(0, 63)])]


def vectors_by_macroblock(blocks):
    share = 16 / blocks.partition.astype(int).prod(axis=-1) * (blocks.references[..., 0] >= 0)
    return share.reshape(3, 4, 4, 4).sum(axis=(1, 3)).ravel()


def test_high_levels_limit_the_vectors_of_two_macroblocks():
    options = {"preset": "reference", "profile": "high", "qp": 30}
    free, limited = (
        judge(packets_of(scattered(1), level=level, **options))[1].blocks for level in (None, "3.1")
    )
    assert np.convolve(vectors_by_macroblock(free), [1, 1]).max() > 24
    assert 8 < np.convolve(vectors_by_macroblock(limited), [1, 1]).max() <= 16


@pytest.mark.parametrize(("profile", "is_limited"), [("baseline", True), ("high", False)])
def test_baseline_limits_the_area_that_a_quadrant_reads(profile, is_limited):
    vectors = judge(packets_of(scattered(1), preset="reference", profile=profile, qp=30))[1].blocks.vectors
    corners = (vectors[:, :, 0] >> 2) + 4 * np.stack(np.mgrid[:12, :16][::-1], axis=-1)
    areas = (np.ptp(corners.reshape(6, 2, 8, 2, 2), axis=(1, 3)) + 9).prod(axis=-1)
    assert (areas.max() <= 576) == is_limited


def test_vectors_point_outside_the_picture():
    first = picture(np.random.default_rng(2), "smooth", 48, 48)
    second = bitskip.Frame(
        *(np.pad(p, ((0, 0), (n, 0)), "edge")[:, :-n] for p, n in zip(first.planes, (6, 3, 3), strict=True))
    )
    vectors = judge(packets_of([first, second], qp=16))[1].blocks.vectors
    assert np.median(vectors[:, 2:4, 0, 0]) == -24


def test_display_goes_through_the_vui():
    display = bitskip.Display(Fraction(24000, 1001), Fraction(128, 117), True, 1, 1, 13, 2)
    frame = replace(next(draw_clip(18, 2, 1)), display=display)
    assert judge(packets_of([frame]))[0].display == display


def test_ffmpeg_shows_no_picture_of_an_abs_stream():
    try:
        pictures = ffmpeg_planes(bitskip.encode(draw_clip(48, 48, 3), abs=True))
    except ValueError:  # PyAV's InvalidDataError
        pictures = []
    assert pictures == []


def test_checksums_are_written_on_request():
    frames = decode_all(bitskip.encode(draw_clip(34, 18, 3), hash=True, abs=True), checksums=True)
    assert [frame.coding.checksum_matches for frame in frames] == [True] * 3
