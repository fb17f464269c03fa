"""Outside encoders, functions and their files, and clips with exact frames."""

import dataclasses
import sys
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip.encoder.functions import load_functions
from bitskip.studies.quality import leave_out_exact_frames
from bitskip.studies.run import Run, measure
from bitskip.studies.session import complete
from tests.support.scene import scene

CLIP = scene(64, 64, 4)
COARSENESS = 0


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bitskip.write("clip.y4m", CLIP)
    return tmp_path


def study(variants, clip="clip.y4m", **plan):
    return bitskip.study({"clips": [str(clip)], "qps": [24, 36], "variants": variants} | plan, "out", jobs=1)


def sizes(results, variant):
    return [run["slice_bytes"] for run in results["runs"] if run["variant"] == variant]


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.mark.parametrize("depth", [8, 10])
def test_a_command_is_measured_as_our_own_encoder_is(folder, depth):
    bitskip.write("clip.y4m", scene(64, 64, 2, depth))
    line = f"{sys.executable} -m bitskip encode {{yuv}} --size {{width}}x{{height}} --depth {{depth}} "
    options = {"command": line + "--qp {qp} --hash -o {output}", "suffix": ".mp4", "folder": str(folder)}
    theirs, ours = (measure(Run(folder / "clip.y4m", None, one | {"qp": 30})) for one in (options, {}))
    for key in ("frames", "slice_bytes", "psnr_y", "psnr_v", "ssim_y"):
        assert theirs[key] == ours[key]
    verdict = bitskip.verify(bitskip.encode("clip.y4m", qp=30), "clip.y4m")
    assert (ours["psnr_y"], ours["ssim_y"]) == pytest.approx((verdict.psnr["y"], verdict.ssim["y"]))
    assert theirs["cpu_seconds"] > ours["cpu_seconds"] > 0 and ours["timings"] > 1


def test_x264_and_x265_are_anchors_at_their_own_crfs():
    variants = {
        "x264": {"encoder": "x264", "tune": "psnr", "sweep": {"crf": [18, 27.5, 36]}},
        "cavlc": {"encoder": "x264", "tune": "psnr", "params": "cabac=0", "sweep": {"crf": [18, 27.5, 36]}},
        "x265": {"encoder": "x265", "preset": "ultrafast"},
        "ours": {},
    }
    results = study(variants, options={"preset": "reference"})
    assert [run.get("crf") for run in results["runs"] if run["variant"] == "x264"] == [18, 27.5, 36]
    assert all(25 < run["psnr_y"] < 50 for run in results["runs"])
    assert sizes(results, "x265")[0] > 2 * sizes(results, "x265")[1]
    overall = {row["variant"]: row for row in results["comparisons"] if row["clip"] is None}
    assert 0 < overall["cavlc"]["bd_rate_y"] < 20 and overall["ours"]["bd_rate_ssim"] is not None
    assert results["variants"]["cavlc"] == variants["cavlc"]


def test_a_sweep_over_crf_measures_reordered_frames(folder):
    results = bitskip.study(
        {"crfs": [22, 34], "variants": {"b": {"b_adapt": False}, "p": {"bframes": 0}}},
        "out",
        clips="clip.y4m",
        jobs=1,
    )
    first = results["runs"][0]
    verdict = bitskip.verify(bitskip.encode("clip.y4m", crf=22, b_adapt=False), "clip.y4m")
    assert (first["crf"], first["psnr_y"]) == (22, pytest.approx(verdict.psnr["y"]))
    assert (results["qps"], results["crfs"], results["failures"]) == ([], [22, 34], [])
    assert "CRF 22, 34" in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"encoder": "x264", "params": "bframez=0"}, "x264 refuses its settings.*bframez"),
        ({"encoder": "x265", "params": "bframez=0"}, "x265 refuses its settings.*bframez"),
        ({"encoder": "x264", "preset": "quick"}, "x264 refuses its settings.*quick"),
        ({"command": "./absent {input}"}, "cannot run ./absent"),
        ({"command": "true {input}"}, "true wrote no"),
        ({"command": "ls {input} absent"}, "ls ended with status"),
        ({"command": "cp short.264 {output}"}, "fewer frames than the clip"),
    ],
)
def test_an_outside_encoder_that_goes_wrong_gives_no_figure(folder, options, message):
    bitskip.write("short.264", CLIP[:3])
    options = options | {"qp": 30} | ({"folder": str(folder)} if "command" in options else {})
    with pytest.raises(bitskip.BitskipError, match=message):
        measure(Run(folder / "clip.y4m", None, options))


def coarse(frame):
    return bitskip.Choices(qp=20 + COARSENESS)


def test_a_notebook_gives_functions_as_they_are_now_and_shows_the_result(monkeypatch):
    def run():
        return study({"plain": {}, "<b>": {"frame_decision": coarse}}, frames=1)

    before = run()
    monkeypatch.setitem(globals(), "COARSENESS", 20)
    after = run()
    assert sizes(after, "<b>")[0] < sizes(before, "<b>")[0] / 2
    assert after["variants"]["<b>"] == {"frame_decision": "<coarse>"}
    assert "<td>&lt;b&gt;</td>" in after._repr_html_()


def test_each_folder_has_its_own_helper():
    decide = "import bitskip\nfrom helper import {0}\ndef decide(frame): return bitskip.Choices(qp={0})"
    for name, qp in (("fine", 20), ("coarse", 40)):
        write({f"{name}/mine.py": decide.format(name), f"{name}/helper.py": f"{name} = {qp}"})
    references = {name: f"{name}/mine.py:decide" for name in ("fine", "coarse")}
    results = study({name: {"frame_decision": one} for name, one in references.items()}, frames=1)
    assert sizes(results, "fine")[0] > 2 * sizes(results, "coarse")[0]
    assert [function(None).qp for function in load_functions(references).values()] == [20, 40]


def test_a_run_is_made_again_when_a_package_or_data_that_it_read_has_changed(folder):
    mine = """
import sys, bitskip
sys.path.append("far")
def decide(frame):
    from package.inner import QP
    print(file=open("log", "a"))
    return bitskip.Choices(qp=QP + int(open("weights").read()))
"""
    write({"mine.py": mine, "far/package/inner.py": "QP = 20", "weights": "0"})

    def outcome():
        run = Run(folder / "clip.y4m", 1, {"qp": 30, "frame_decision": f"{folder}/mine.py:decide"})
        return complete([run], folder / "runs")[0]

    first = outcome()
    assert outcome()["cpu_seconds"] == first["cpu_seconds"]
    write({"far/package/inner.py": "QP = 30"})
    second = outcome()
    write({"weights": "9"})
    assert first["slice_bytes"] > second["slice_bytes"] > outcome()["slice_bytes"]


def test_a_frame_that_is_exact_in_one_run_counts_in_none():
    runs = [
        {"frame_psnr": [[100, 100, 40], [40, 100, 42], [42, 100, 44]]},
        {"frame_psnr": [[51, 100, 30], [30, 100, 32], [32, 100, 34]]},
    ]
    assert leave_out_exact_frames(runs) == {"y": [0]}
    assert [(run["psnr_y"], run["psnr_u"], run["psnr_v"]) for run in runs] == [(41, 100, 42), (31, 100, 32)]


def test_a_flat_leader_does_not_bend_the_figures():
    flat = dataclasses.replace(CLIP[0], y=np.full((64, 64), 16, np.uint8))
    bitskip.write("leader.y4m", [flat, *CLIP])
    variants = {"a": {"keyint": 1}, "b": {"keyint": 1, "deblock": False, "preset": "fast"}}
    results = study(variants, clips=["clip.y4m", "leader.y4m"], qps=[22, 28, 34, 40])
    assert results["exact_frames"] == {"leader": {"y": [0]}}
    plain, led = (
        [run["psnr_y"] for run in results["runs"] if run["clip"] == clip] for clip in results["clips"]
    )
    assert led == plain
    assert "leaves out the frames" in Path("out/tables.md").read_text()


@pytest.mark.usefixtures("with_figures")
def test_the_folder_is_fit_for_a_paper():
    name = "_50% a|b & $c$"
    results = study({"plain": {}, name: {"preset": "fast", "deblock": False}}, frames=2)
    rate = f"{results['comparisons'][0]['bd_rate_y']:+.2f}"
    assert rf"| \_50% a\|b \& \$c\$ | clip | {rate}% |" in Path("out/tables.md").read_text()
    assert rf"\_50\% a\textbar{{}}b \& \$c\$ & clip & {rate}\% &" in Path("out/tables.tex").read_text()
    stems = {"time-plain", "psnr-y-clip", "psnr-yuv-clip", "ssim-clip", "saving-clip"}
    assert {path.stem for path in Path("out/figures").iterdir()} == stems
    for stem in stems:
        assert f">{name.replace('&', '&amp;')}</text>" in Path(f"out/figures/{stem}.svg").read_text()
        assert b"/FontFile2" in Path(f"out/figures/{stem}.pdf").read_bytes()
