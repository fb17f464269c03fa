import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip.inspection.viewer.page import MAX_FRAMES
from tests.support.browser import needs_browser
from tests.support.command import run
from tests.support.files import ffmpeg_write
from tests.support.scene import scene
from tests.support.viewer import use

CLIP = scene(64, 48, 4)


@pytest.fixture
def compare(command):
    return lambda line, status=1: json.loads(command(f"compare {line} --json", status).out)


def with_sample_changed(clip, index, plane, x, y, by=1):
    samples = getattr(clip[index], plane).copy()
    samples[y, x] ^= by
    return [*clip[:index], dataclasses.replace(clip[index], **{plane: samples}), *clip[index + 1 :]]


@pytest.mark.parametrize("other", ["a.mp4", "a.y4m", "a.yuv"])
@pytest.mark.parametrize("depth", [8, 10])
def test_a_stream_equals_itself_in_any_form(compare, other, depth):
    bitskip.write("a.264", scene(64, 48, 4, depth), keyint=2)
    bitskip.write(other, Path("a.264").read_bytes() if other == "a.mp4" else bitskip.decode("a.264"))
    for line in (f"a.264 {other}", f"{other} a.264"):
        result = compare(line, 0)
        assert (result["equal"], len(result["frames"]), result["first_difference"]) == (True, 4, None)
        assert result["syntax"] is None if other != "a.mp4" else not any(result["syntax"].values())


def test_one_sample_is_found(compare, command):
    bitskip.write("a.y4m", CLIP)
    bitskip.write("b.y4m", with_sample_changed(CLIP, 2, "v", 17, 9))
    result = compare("a.y4m b.y4m")
    found = result["first_difference"]
    assert (found["frame"], found["macroblock"], found["x"], found["y"]) == (2, 6, 34, 18)
    assert [row["equal"] for row in result["frames"]] == [True, True, False, True]
    assert result["frames"][2]["psnr"] == pytest.approx(
        {"y": 100, "u": 100, "v": 10 * np.log10(255**2 * 768)}
    )
    shown = command("compare a.y4m b.y4m", 1)
    assert "frame 2, macroblock 6: V at (17, 9) is" in shown.out and "1 of 4 frames differ" in shown.err
    assert compare("a.y4m b.y4m --frames 2", 0)["equal"]


def test_measures_are_those_of_verify_and_a_pipe_serves(compare):
    bitskip.write("a.y4m", CLIP)
    bitskip.write("a.264", CLIP)
    result, verdict = compare("a.y4m a.264"), bitskip.verify("a.264", "a.y4m")
    assert (result["psnr"], result["ssim"]) == (verdict.psnr, verdict.ssim)
    for name, line in (("a.y4m", ["-", "a.264"]), ("a.264", ["a.y4m", "-"])):
        status, out, _ = run("compare", *line, "--json", input=Path(name).read_bytes())
        assert (status, json.loads(out)["frames"]) == (1, result["frames"])


def traced(command, name, frame):
    units = json.loads(command(f"inspect {name} --trace --json --frame {frame}").out)["trace"]
    return [element for unit in units for element in unit["elements"]]


@pytest.mark.parametrize(
    ("suffix", "options"), [("264", {"slices": 2}), ("264", {"cabac": True}), ("265", {})]
)
def test_the_first_element_is_that_of_the_traces(compare, command, suffix, options):
    bitskip.write(f"a.{suffix}", CLIP, **options)
    bitskip.write(f"b.{suffix}", with_sample_changed(CLIP, 2, "y", 40, 37, 128), **options)
    result = compare(f"a.{suffix} b.{suffix}")
    assert (result["first_difference"]["frame"], result["syntax"]["parameter_sets"]) == (2, None)
    pairs = zip(*(traced(command, f"{name}.{suffix}", 2) for name in "ab"), strict=False)
    expected = next((a, b) for a, b in pairs if (a["name"], a["value"]) != (b["name"], b["value"]))
    for side, element in zip("ab", expected, strict=True):
        place = result["syntax"]["slice_data"][side]
        assert (place["frame"], place["element"]) == (2, element["name"])
        assert all(place[key] == element[key] for key in ("macroblock", "bit", "value"))


def test_equal_pictures_in_other_syntax_pass_and_each_part_has_its_first(compare, command):
    bitskip.write("a.abs", CLIP, qp=36)
    Path("a.264").write_bytes(bitskip.convert("a.abs"))
    syntax = compare("a.abs a.264", 0)["syntax"]
    assert [syntax["slice_headers"][side]["meaning"] for side in "ab"] == ["ABS IDR slice", "IDR slice"]
    assert syntax["slice_data"]["b"]["element"] == "prev_intra4x4_pred_mode_flag"
    assert "nal_unit_type is 31 (ABS SPS) in A, 7 (SPS) in B" in command("compare a.abs a.264").out


def test_with_b_pictures_the_first_in_decoding_order_is_named_too(compare):
    settings = {"x264-params": "bframes=2:b-adapt=0:scenecut=0:qp=26"}
    ffmpeg_write("a.264", CLIP, **settings)
    ffmpeg_write("b.264", [*CLIP[:3], dataclasses.replace(CLIP[3], y=CLIP[3].y ^ 3)], **settings)
    result = compare("a.264 b.264")
    assert [result[key]["frame"] for key in ("first_difference", "first_decoded_difference")] == [1, 3]
    assert result["syntax"]["slice_data"]["a"]["frame"] == 1


def test_other_lengths_formats_and_codecs_are_not_equal(compare, command):
    bitskip.write("a.264", CLIP, level="3")
    bitskip.write("short.264", CLIP[:3], level="3")
    result = compare("a.264 short.264")
    assert (result["a"]["frames"], result["b"]["frames"], result["differing_frames"]) == (4, 3, 0)
    assert (result["syntax"]["slice_data"]["a"]["frame"], result["syntax"]["slice_data"]["b"]) == (3, None)
    assert "B has no such unit" in command("compare a.264 short.264", 1).out

    bitskip.write("small.y4m", scene(32, 32, 4))
    result = compare("a.264 small.y4m")
    assert (result["psnr"], "32x32" in result["first_difference"]["reason"]) == (None, True)
    bitskip.write("deep.y4m", scene(64, 48, 4, 10))
    assert 30 < compare("a.264 deep.y4m")["psnr"]["y"] < 45
    bitskip.write("a.265", CLIP)
    assert compare("a.264 a.265")["syntax"] is None


def test_slices_before_the_parameter_sets_are_no_difference(compare):
    stream = bitskip.encode(CLIP)
    last = list(bitskip.decode(stream))[-1].coding.offset
    Path("a.264").write_bytes(stream)
    Path("b.264").write_bytes(stream[last - 4 :] + stream)
    assert not any(compare("a.264 b.264", 0)["syntax"].values())


def test_damage_is_never_equal(compare, command):
    Path("cut.264").write_bytes(bitskip.encode(CLIP)[:-20])
    result = compare("cut.264 cut.264")
    assert (result["equal"], len(result["frames"]), result["a"]["error"]["frame"]) == (False, 3, 3)
    stream = bitskip.encode(CLIP[0])
    Path("a.264").write_bytes(stream)
    Path("b.264").write_bytes(stream[:200] + 40 * b"\0\0\3")
    result = compare("a.264 b.264 --html a.html")
    assert result["syntax"]["slice_data"]["b"]["macroblock"] <= result["b"]["error"]["macroblock"]
    assert (result["frames"], Path("a.html").exists()) == ([], False)
    assert "concealed in 1 frame" in command("compare cut.264 cut.264 --conceal").err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("in.y4m absent", 1, "absent"),
        ("in.y4m text", 1, "text"),
        ("in.y4m empty.y4m --html a.html", 1, "no pictures"),
        ("a.yuv a.yuv", 1, "give --size"),
        ("in.y4m in.y4m --size 2x2", 2, "describe raw YUV"),
        ("in.y4m text --html in.y4m", 2, "is also the input"),
        ("- -", 2, "only one"),
    ],
)
def test_bad_input_is_one_line(command, line, status, message):
    Path("text").write_text("nothing to see")
    Path("a.yuv").write_bytes(bytes(6))
    Path("empty.y4m").write_bytes(Path("in.y4m").read_bytes().partition(b"FRAME")[0])
    shown = command(f"compare {line}", status)
    assert (message in shown.err, shown.err.count("\n"), shown.out) == (True, 1, "")
    assert not Path("a.html").exists()


PANES = """
    const seen = { place: $("#frame").innerText, notice: $("#notice").innerText };
    seen.verdict = $("#verdict").innerText;
    seen.headings = [...document.querySelectorAll("h2")].map((heading) => heading.textContent);
    seen.parting = [...document.querySelectorAll(".parting")].map((row) => row.cells[1].textContent);
    press("Escape");
    seen.rows = [0, 1, 2].map((pane) => {
      $(`[name=panes][value="${pane}"]`).click();
      return Array.from({ length: 64 }, (_, x) => colourAt(x, 37));
    });
    return seen;
"""


@needs_browser
def test_the_page_shows_both_and_where_they_differ(compare):
    bitskip.write("a.264", CLIP)
    bitskip.write("b.264", with_sample_changed(CLIP, 2, "y", 40, 37, 128), deblock=True)
    result = compare("a.264 b.264 --html a.html")
    place = result["syntax"]["slice_data"]
    address = place["a"]["macroblock"]
    script = f'enter("#go-unit", {address}); await until("#block", "B: Macroblock {address}");'
    seen = use(Path("a.html"), script + PANES)
    a, b = (list(bitskip.decode(name))[2] for name in ("a.264", "b.264"))
    for row, frame in zip(seen["rows"], (a, b), strict=False):
        assert np.abs(np.array(row) - frame.to_rgb()[37]).max() <= 1
    differs = (a.y[37] != b.y[37]) | np.repeat((a.u[18] != b.u[18]) | (a.v[18] != b.v[18]), 2)
    assert differs.any() and np.array(seen["rows"][2]).any(axis=1).tolist() == differs.tolist()
    assert seen["place"].startswith("Frame 2 ") and "In slice data" in seen["verdict"]
    assert seen["parting"] == [place[side]["element"] for side in "ab"]


@needs_browser
def test_the_page_holds_a_late_difference(compare):
    clip, late = CLIP * (MAX_FRAMES // 4 + 3), MAX_FRAMES + 5
    bitskip.write("a.y4m", clip)
    bitskip.write("b.y4m", with_sample_changed(clip, late, "y", 40, 37))
    compare("a.y4m b.y4m --html a.html")
    seen = use(Path("a.html"), 'await until("#block", "Macroblock");' + PANES)
    assert seen["place"].startswith(f"Frame {late} (3 of 9)")
    assert seen["notice"] == f"This page holds frames {late - 2} to {len(clip) - 1} of {len(clip)}."
    assert seen["headings"] == ["A: Macroblock 10", "B: Macroblock 10"]
    assert np.flatnonzero(np.array(seen["rows"][2]).any(axis=1)).tolist() == [40]
