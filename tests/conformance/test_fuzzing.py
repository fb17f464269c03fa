import dataclasses
import json
import shlex
from pathlib import Path

import pytest
from hypothesis import given

import bitskip
from bitskip.conformance.fuzzing import case, round_trip
from bitskip.conformance.fuzzing.decisions import RandomChoices, RandomModes
from bitskip.conformance.fuzzing.strategies import DRAWN
from bitskip.testing import RoundTripError, assert_round_trip, clips, options
from tests.support.command import run
from tests.support.scene import scene

# Options that are not drawn, and why.
NOT_DRAWN = {
    "tool": "is the user's; test_tools.py runs some that draw their answers",
    "codec": "is drawn first, by itself",
    **dict.fromkeys(("passes", "stats"), "needs a file and two runs"),
    **dict.fromkeys(("vbv_maxrate", "vbv_bufsize"), "may be out of reach; the tests of rate control draw it"),
}
FAULTY = """
import os, signal

def raises(frame):
    assert frame.width < 20

def crashes(frame):
    if frame.width >= 20:
        os.kill(os.getpid(), signal.SIGKILL)
"""


def test_every_option_is_drawn():
    assert {field.name for field in dataclasses.fields(bitskip.Options)} == {*DRAWN, *NOT_DRAWN}


@given(options(me="diamond", qp=-3, deblock=True, depth=10))
def test_what_is_given_stays_fixed_and_the_rest_suits_it(drawn):
    assert (drawn.codec, drawn.me, drawn.qp, drawn.bitrate, drawn.deblock) == (
        "h264",
        "diamond",
        -3,
        None,
        True,
    )
    assert drawn.profile in (None, "high10")


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (lambda: options(qp=-3), "from 0 to 51 at 8 bits"),
        (lambda: options(profile="high", depth=10), "8 bits a sample"),
        (lambda: options(qpp=3), "no option 'qpp'"),
        (lambda: clips(size=(5, 4)), "even"),
    ],
)
def test_what_cannot_be_drawn_is_refused_at_once(strategy, message):
    with pytest.raises(bitskip.OptionError, match=message):
        strategy()


@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_an_encoder_that_drifts_is_caught_at_its_macroblock(codec):
    packets = assert_round_trip(scene(48, 32, 2), codec=codec).packets
    wrong = packets[1].reconstruction.u.copy()
    wrong[9, 10] ^= 1
    packets[1] = dataclasses.replace(
        packets[1], reconstruction=dataclasses.replace(packets[1].reconstruction, u=wrong)
    )
    with pytest.raises(RoundTripError, match=r"frame 1, macroblock 4: in the encoder, U at \(10, 9\)"):
        round_trip.judge(packets, 2)
    with pytest.raises(AssertionError, match="1 picture for 2 frames"):
        round_trip.judge(packets[:1], 2)
    with pytest.raises(AssertionError, match="refuses the stream"):
        round_trip.judge([dataclasses.replace(packets[0], data=packets[0].data[:-40])], 1)


@pytest.mark.parametrize(
    ("judge", "name"),
    [
        ("bitskip.conformance.reference.decode", "reference model"),
        ("bitskip.conformance.judge.ffmpeg_frames", "FFmpeg"),
    ],
)
def test_each_outside_judge_is_heard(judge, name, monkeypatch):
    clip = scene(32, 32, 1)
    wrong = dataclasses.replace(clip[0], coding=next(bitskip.decode(bitskip.encode(clip))).coding)
    monkeypatch.setattr(judge, lambda *_, **__: iter([wrong]))
    with pytest.raises(RoundTripError, match=f"frame 0, macroblock 0: .* {name}"):
        assert_round_trip(clip)


def test_a_stream_that_ffmpeg_refuses_fails(monkeypatch):
    monkeypatch.setattr("bitskip.conformance.judge._pictures", lambda _, packet, refused: refused("no") or [])
    with pytest.raises(RoundTripError, match="FFmpeg refuses"):
        assert_round_trip(scene(32, 32, 1))


@pytest.mark.parametrize("depth", [8, 9, 10])
def test_a_saved_case_gives_the_same_stream(depth, tmp_path):
    clip = []
    given(clips(depth=depth, frames=3, size=(32, 18)))(lambda drawn: clip.__setitem__(slice(None), drawn))()
    drawn = {"frame_decision": RandomChoices(1, 3, 70), "block_decision": RandomModes(2), "abs": True}
    failure = case.Failure(case.Case(clip, drawn), "none")
    assert case.save(failure, tmp_path, []) == Path(f"{tmp_path}-2")
    loaded = case.load(Path(f"{tmp_path}-2"))
    assert bitskip.encode(loaded.clip, **loaded.drawn) == bitskip.encode(clip, **drawn)


def test_the_command_tells_what_it_covered_and_a_seed_repeats(tmp_path):
    line = (
        "fuzz",
        "--examples",
        11,
        "--size",
        "32x32",
        "--seed",
        5,
        "--abs",
        "--qp",
        30,
        "--frames",
        2,
        "--json",
    )
    first, second = (json.loads(run(*line, "--jobs", jobs, cwd=tmp_path)[1]) for jobs in (1, 2))
    assert (first["passed"], first["failure"], first["covered"]) == (11, None, second["covered"])
    covered = first["covered"]
    assert all(name.startswith("ABS") for name in covered["Streams"])
    assert (sum(covered["Pictures"].values()), covered["Judges"]["our decoder"]) == (22, 11)
    assert covered["ABS blocks"]["mode skipped"] and covered["H.264 QPs"]["30"]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("function", "reason"), [("raises", "line 5: AssertionError"), ("crashes", "Killed")]
)
def test_a_failure_is_saved_with_the_command_that_repeats_it(tmp_path, function, reason):
    (tmp_path / "mine.py").write_text(FAULTY)
    # Each crash costs a process, so that case has little to shrink.
    start = ["--size", "20x2", "--frames", 1, "--examples", 1] if function == "crashes" else []
    flags = ["--frame-decision", f"mine.py:{function}", "--no-deblock"]
    status, out, errors = run("fuzz", "--seed", 1, "--jobs", 1, *start, *flags, cwd=tmp_path)
    assert (status, reason in errors) == (1, True)
    assert "Failed on: 1 frame of 20x2 at 8 bits" in out.decode()
    assert [frame.width for frame in bitskip.read(tmp_path / "fuzz-failure" / "clip.y4m")] == [20]
    again = shlex.split(out.decode().partition("Repeat with: ")[2])
    assert run(*again[1:], cwd=tmp_path)[::2] == (1, errors)
    assert run(*again[1:4], cwd=tmp_path)[0] == 0  # nothing in the folder loads the function
