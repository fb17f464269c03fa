"""A user's tools, run by both sides."""

import itertools
import random
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip.conformance.fuzzing.round_trip import FFMPEG, RoundTripError
from bitskip.encoder.functions import load_tool
from bitskip.picture.errors import OptionError, StreamError, UnsupportedError
from bitskip.testing import assert_round_trip
from tests.encoder.h264.clips import packets_of, stream_of, total
from tests.support import command
from tests.support.judges import assert_same_pictures, ffmpeg_planes
from tests.support.scene import noise, scene

EXAMPLES = Path(__file__).parents[3] / "examples"
CLIP = scene(50, 46, 3)


def tool_with(name="mine", **methods):
    return type("Mine", (bitskip.Tool,), {"name": name, **methods})()


def by_everything(self, block):
    """Depends on all that a block shows, so that both sides must show the same."""
    sides = [side.tolist() for side in (block.above, block.left) if side is not None]
    sums = [prediction.sum() for prediction in block.predictions.values()]
    rng = random.Random(repr((block[:5], sides, block.corner, block.most_probable_mode, sums)))
    return None if rng.random() < 0.2 else rng.choices(range(9), k=rng.randrange(9))


def smoother_dc(self, block, mode):
    if mode == 2 and block.corner is not None:
        return (block.predictions[0] + block.predictions[1]) / 2 + block.qp % 2


def blur(self, frame):
    y = frame.y.astype(int)
    y[:, 1:-1] = (y[:, :-2] + 30 * y[:, 1:-1] + y[:, 2:] + 16 + frame.coding.qp % 2) >> 5
    return y, frame.u, frame.v


def varied_qp(frame):
    return bitskip.Choices(qp=36 + noise("qp", 3, 4) // 10)


METHODS = {"intra_modes": by_everything, "predict": smoother_dc, "filter": blur}


@pytest.mark.parametrize(
    "options",
    [{"profile": "high", "frame_decision": varied_qp, "slices": 2}, {"crf": 30}, {"abs": True, "qp": 36}],
    ids=["cavlc", "crf", "abs"],
)
@pytest.mark.parametrize("names", [[], *([name] for name in METHODS), list(METHODS)], ids=str)
def test_both_sides_stay_in_step(names, options):
    trip = assert_round_trip(CLIP, tool=tool_with(**{name: METHODS[name] for name in names}), **options)
    assert (FFMPEG in trip.judges) == (set(names) <= {"intra_modes"})
    for frame in trip.frames:
        made = (frame.blocks.prediction[0] + frame.blocks.residual[0]).clip(0, 255)
        assert np.array_equal(made, frame.blocks.unfiltered[0])


def test_ten_bits():
    assert_round_trip(scene(34, 32, 2, 10), tool=tool_with(**METHODS), abs=True, cabac=True, qp=40)


def test_the_papers_rule_as_a_tool_makes_the_pictures_of_format_1():
    options = {"preset": "reference", "qp": 36, "keyint": 1}
    ours = packets_of(scene(frames=1), tool=load_tool(f"{EXAMPLES}/flatness_tool.py:Flatness"), **options)
    papers = packets_of(scene(frames=1), abs=True, **options)
    assert total(ours, "abs.skipped") == total(papers, "abs.skipped") > 0
    assert total(ours, "bits.modes") == total(papers, "bits.modes")
    assert ours[0].reconstruction.tobytes() == papers[0].reconstruction.tobytes()


@pytest.mark.parametrize("cabac", [False, True])
def test_the_search_pays_for_a_rank(cabac):
    def share_of(mode, order):
        tool = tool_with(intra_modes=lambda self, block: order)
        packets = packets_of(scene(frames=1), tool=tool, qp=36, cabac=cabac, preset="reference")
        return total(packets, f"modes.4x4.{mode}") / (16 * total(packets, "macroblocks.i4x4"))

    assert share_of(7, [7, 0, 1, 2, 3, 4, 5, 6, 8]) > 2 * share_of(7, [0, 1, 2, 3, 4, 5, 6, 8, 7])


def test_a_filter_is_used_only_where_it_helps():
    def oracle_for_i(self, frame):
        return CLIP[0] if frame.coding.kind == "I" else (frame.y // 2, frame.u, frame.v)

    trip = assert_round_trip(CLIP, tool=tool_with(filter=oracle_for_i), qp=40)
    assert trip.packets[0].squared_error == (0, 0, 0)
    assert trip.frames[1].y.mean() == pytest.approx(CLIP[1].y.mean(), abs=3)
    assert trip.packets[1].squared_error < packets_of(CLIP, qp=40)[1].squared_error


def test_the_example_filter_gains():
    tool = load_tool(f"{EXAMPLES}/least_squares_filter.py:LeastSquares")
    (plain,), (filtered,) = (packets_of(scene(frames=1), qp=34, tool=one) for one in (None, tool))
    assert filtered.squared_error[0] < plain.squared_error[0]


def test_a_stream_only_names_its_tool():
    tool = tool_with(intra_modes=by_everything)
    stream = bitskip.encode(CLIP, tool=tool)
    assert stream.startswith(b"\0\0\0\1\x7fABS\2\x01\x80\x04mine")
    for given, reason in (
        (None, "needs the tool 'mine': give it with --tool"),
        (tool_with("other"), "needs the tool 'mine', not 'other'"),
        (tool_with(filter=blur), "had intra_modes when it made this stream, but has filter"),
    ):
        for conceal in (False, True):
            with pytest.raises(UnsupportedError, match=reason):
                list(bitskip.decode(stream, tool=given, conceal=conceal))
    assert_same_pictures(
        list(bitskip.decode(stream, tool=tool)), ffmpeg_planes(bitskip.convert(stream, tool=tool))
    )
    with bitskip.Video(stream, tool=tool) as video:
        assert video[2].coding.checksum_matches


@pytest.mark.parametrize("method", ["predict", "filter"])
def test_convert_says_why_it_cannot(method):
    tool = tool_with(**{method: METHODS[method]})
    stream = bitskip.encode(CLIP, tool=tool)
    for given in (tool, None):
        with pytest.raises(UnsupportedError, match=f"the tool 'mine' has {method}"):
            bitskip.convert(stream, tool=given)
    verdict = bitskip.verify(stream, tool=tool)
    assert verdict.ok
    assert (verdict.checks["ffmpeg"].status, verdict.checks["checksums"].status) == ("skipped", "passed")


@pytest.mark.parametrize("method", METHODS)
def test_a_tool_with_a_memory_is_caught(method):
    count = itertools.count()
    methods = {
        "intra_modes": lambda self, block: [next(count) % 3, 2],
        "predict": lambda self, block, mode: block.predictions[mode] + next(count) % 5,
        "filter": lambda self, frame: (CLIP[0].y ^ next(count) % 2, frame.u, frame.v),
    }
    tool = tool_with(**{method: methods[method]})
    with pytest.raises(RoundTripError, match="does not answer as it did"):
        assert_round_trip(CLIP[:1], tool=tool)


@pytest.mark.parametrize(
    ("method", "answer"),
    [("intra_modes", answer) for answer in (2, [9], [-1], [1.0], [True], "01", [[0]], [2**70])]
    + [("predict", answer) for answer in (5, "a", np.zeros((4, 5)), np.full((4, 4), np.nan), [[1], [1, 2]])]
    + [("filter", answer) for answer in (5, CLIP[0].y, (CLIP[0].y,) * 3, (None,) * 3, scene(16, 16, 1)[0])],
    ids=repr,
)
def test_a_bad_answer_is_a_clear_error(method, answer):
    with pytest.raises(OptionError, match=f"the tool's {method}"):
        bitskip.encode(CLIP, tool=tool_with(**{method: lambda *_: answer}))


@pytest.mark.parametrize("value", [-(2**62), 2**62, 1e300, np.uint64(2**63), np.float16(7.5)], ids=repr)
def test_samples_out_of_range_are_clipped(value):
    tool = tool_with(predict=lambda self, block, mode: np.full((4, 4), value) if mode % 2 else None)
    assert_round_trip(CLIP[:1], tool=tool, qp=45)


@pytest.mark.parametrize("method", METHODS)
def test_a_tools_exception_reaches_the_caller(method):
    stream = stream_of(packets_of(CLIP[:1], tool=tool_with(**METHODS | {"filter": lambda *_: CLIP[0]})))
    broken = tool_with(**METHODS | {method: lambda *_: 1 / 0})
    with pytest.raises(ZeroDivisionError):
        bitskip.encode(CLIP, tool=broken)
    with pytest.raises(ZeroDivisionError):
        list(bitskip.decode(stream, tool=broken, conceal=True))


def test_what_is_no_tool_is_refused():
    for given in (bitskip.Tool, bitskip.Tool(), print, "mine.py:Mine", tool_with("é"), tool_with(filter=3)):
        with pytest.raises(OptionError, match="tool"):
            bitskip.Options(tool=given)
        with pytest.raises(OptionError, match="tool"):
            bitskip.Decoder(tool=given)
    for options in ({"codec": "hevc"}, {"abs_format": 1}):
        with pytest.raises(OptionError, match="tool"):
            bitskip.Options(tool=tool_with(), **options)


def test_damage_gives_pictures_or_a_stream_error():
    tool = tool_with(**METHODS)
    stream, refused = bitskip.encode(scene(32, 16, 2), tool=tool, qp=38, abs=True), 0
    for bit in range(40, 8 * len(stream), 23):
        damaged = bytearray(stream)
        damaged[bit // 8] ^= 128 >> bit % 8
        try:
            list(bitskip.decode(bytes(damaged), tool=tool))
        except StreamError:
            refused += 1
    assert refused > 10


def test_the_commands_take_a_tool(tmp_path):
    clip, stream = tmp_path / "clip.y4m", tmp_path / "clip.abs"
    tool = ("--tool", f"{EXAMPLES}/flatness_tool.py:Flatness")
    bitskip.write(clip, CLIP)
    assert command.run("encode", clip, "-o", stream, "--verify", *tool)[0] == 0
    assert stream.read_bytes()[9] == 1  # the suffix does not bring in the steps of format 2
    for arguments in (
        ("decode", stream, "-o", tmp_path / "out.y4m", "--seek", 1),
        ("convert", stream, "-o", tmp_path / "out.264"),
        ("verify", stream),
        ("inspect", stream, "--html", tmp_path / "out.html"),
        ("compare", stream, tmp_path / "out.264"),
    ):
        assert command.run(*arguments, *tool)[0] == 0, arguments
    status, _, errors = command.run("decode", stream, "-o", tmp_path / "none.y4m")
    assert (status, "needs the tool 'flatness'" in errors) == (1, True)
