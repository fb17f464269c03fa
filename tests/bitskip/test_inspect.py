import json

import numpy as np
import pytest

import bitskip
from bitskip.bitstream.hevc import units
from bitskip.bitstream.nal import unescape
from bitskip.inspection.selection import Selection
from bitskip.media.drawing import draw_clip
from tests.decoder.hevc.test_order import stream_of
from tests.support.command import run
from tests.support.files import ffmpeg_write

FRAMES = 5


@pytest.fixture(scope="module")
def streams(tmp_path_factory):
    folder, frames = tmp_path_factory.mktemp("streams"), list(draw_clip(70, 50, FRAMES))
    bitskip.write(folder / "a.abs", frames, abs=True, keyint=1, slices=2)
    bitskip.write(folder / "a.265", frames, codec="hevc", preset="fast")
    ffmpeg_write(folder / "a.mp4", frames, **{"x264-params": "bframes=2:b-adapt=0:scenecut=0"})
    return folder


def inspect(*arguments, **settings):
    status, output, errors = run("inspect", *arguments, **settings)
    assert (status, errors) == (0, "")
    return json.loads(output) if "--json" in arguments else output.decode()


def test_selections():
    chosen = Selection.parse("--frame", "7, 1-3,10-")
    assert [number for number in range(12) if number in chosen] == [1, 2, 3, 7, 10, 11]
    for text in ("", "-1", "3-2", "a", "1,,2", "1-2-3", "9" * 30):
        with pytest.raises(bitskip.OptionError, match="--frame takes"):
            Selection.parse("--frame", text)


@pytest.mark.parametrize(
    ("name", "codec", "profile", "kinds"),
    [
        ("a.abs", "abs", "Constrained Baseline", "IIIII"),
        ("a.265", "hevc", "Main", "IIIII"),
        ("a.mp4", "h264", "High", "IPBBP"),
    ],
)
def test_summary_and_frames(streams, name, codec, profile, kinds):
    result = inspect(streams / name, "--json")
    summary = result["summary"]
    assert [summary[key] for key in ("codec", "profile", "width", "height", "whole")] == [
        codec,
        profile,
        70,
        50,
        True,
    ]
    assert "".join(frame["kind"] for frame in result["frames"]) == kinds
    shown = sorted(result["frames"], key=lambda frame: frame["position"])
    decoded = [(frame.coding.index, frame.coding.size) for frame in bitskip.decode(streams / name)]
    assert [(frame["index"], frame["bytes"]) for frame in shown] == decoded
    assert any("SPS" in header["name"] for header in result["headers"])
    assert (result["version"], result["error"]) == (1, None)


def test_the_text_has_a_summary_headers_and_a_row_for_each_frame(streams):
    lines = inspect("-", input=(streams / "a.abs").read_bytes()).splitlines()
    assert lines[0].startswith("ABS Constrained Baseline, level 1")
    assert any("pic_width_in_mbs_minus1=4" in line for line in lines)
    assert [line.split()[:3] for line in lines[-FRAMES:]] == [[str(n), str(n), "IDR"] for n in range(FRAMES)]


@pytest.mark.parametrize("name", ["a.abs", "a.265"])
def test_the_trace_accounts_for_every_bit(streams, name):
    stream, units = (streams / name).read_bytes(), inspect(streams / name, "--trace", "--json")["trace"]
    assert len(units) == stream.count(b"\0\0\1")
    for unit in units:
        data = unescape(stream[unit["offset"] : unit["offset"] + unit["size"]])
        assert "".join(element["bits"] for element in unit["elements"]) == "".join(f"{b:08b}" for b in data)


def test_the_table_shows_sizes_once_they_change(tmp_path):
    (tmp_path / "a.264").write_bytes(b"".join(bitskip.encode(draw_clip(size, 16, 1)) for size in (16, 48)))
    assert [line.split()[-2] for line in inspect(tmp_path / "a.264").splitlines()[-3:]] == [
        "Width",
        "16",
        "48",
    ]


def test_a_picture_that_is_never_output_has_no_row(tmp_path):
    pictures = [(units.IDR_W_RADL, 0), (units.TRAIL_R, 1, {"pic_output_flag": 0}), (units.TRAIL_R, 2)]
    (tmp_path / "a.265").write_bytes(stream_of(*pictures))
    frames = inspect(tmp_path / "a.265", "--json")["frames"]
    assert [(frame["index"], frame["position"]) for frame in frames] == [(0, 0), (2, 1)]


def test_macroblocks_outside_the_picture_get_a_note(streams):
    status, _, errors = run("inspect", streams / "a.abs", "--trace", "--macroblock", 20)
    assert (status, "outside the picture" in errors) == (0, True)


def test_a_trace_of_chosen_frames_and_macroblocks(streams):
    chosen = (streams / "a.mp4", "--trace", "--frame", "0,2", "--macroblock", "3-4")
    result = inspect(*chosen, "--json")
    assert (
        [unit["frame"] for unit in result["trace"]]
        == [frame["index"] for frame in result["frames"]]
        == [0, 2]
    )
    assert {element["macroblock"] for element in result["trace"][0]["elements"]} == {None, 3, 4}
    first = next(element for element in result["trace"][0]["elements"] if element["macroblock"] == 3)
    row = inspect(*chosen).split("macroblock 3\n")[1].splitlines()[0]
    assert row.split() == " ".join(str(first[key]) for key in ("bit", "name", "bits", "value")).split()


def test_damage_is_traced_up_to_the_fault_and_replaces_no_file(streams, tmp_path):
    (tmp_path / "cut.abs").write_bytes((streams / "a.abs").read_bytes()[:-20])
    (tmp_path / "a.npz").write_text("precious")
    flags = ["--trace", "--json", "--npz", "a.npz", "--html", "a.html"]
    status, output, errors = run("inspect", "cut.abs", *flags, cwd=tmp_path)
    result = json.loads(output)
    assert (status, errors.count("\n"), result["error"]["frame"], len(result["frames"])) == (1, 1, 4, 4)
    assert result["trace"][-1]["elements"][-1]["macroblock"] >= result["error"]["macroblock"] - 1
    assert (tmp_path / "a.npz").read_text() == "precious"
    assert list(np.load(tmp_path / "a.partial.npz")["frames"]) == [0, 1, 2, 3]
    assert "Decoding stopped" in (tmp_path / "a.partial.html").read_text("utf-8")
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.parametrize("name", ["a.mp4", "a.265"])
def test_saved_arrays_are_the_decoders(streams, tmp_path, name):
    inspect(streams / name, "--npz", tmp_path / "a.npz")
    saved, frames = np.load(tmp_path / "a.npz"), list(bitskip.decode(streams / name, blocks=True))
    assert saved["version"] == 1
    assert list(zip(saved["frames"], saved["kinds"], strict=True)) == [
        (f.coding.index, f.coding.kind) for f in frames
    ]
    for frame in frames:
        assert np.array_equal(saved[f"{frame.coding.index}/partition"], frame.blocks.partition)
        assert np.array_equal(saved[f"{frame.coding.index}/residual_v"], frame.blocks.residual[2])


def test_only_chosen_arrays_and_frames_are_saved(streams, tmp_path):
    inspect(streams / "a.mp4", "--npz", tmp_path / "a.npz", "--arrays", "vectors", "--frame", 1)
    expected = ["1/vectors", "crops", "frames", "kinds", "sizes", "unit_sizes", "version"]
    assert sorted(np.load(tmp_path / "a.npz")) == expected


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--html", "a.abs"], 2, "is also the input"),
        (["--npz", "x.npz", "--arrays", "vector"], 2, "--arrays takes"),
        (["--html", "x.html", "--frame", "9"], 1, "none of the chosen frames"),
    ],
)
def test_refusals_write_nothing(streams, flags, status, message):
    found, _, errors = run("inspect", "a.abs", *flags, cwd=streams)
    assert (found, errors.count("\n")) == (status, 1)
    assert message in errors
    assert len(list(streams.iterdir())) == 3
