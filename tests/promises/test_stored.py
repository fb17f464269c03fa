"""What users stored with an earlier version opens, and what is written today reads as that did."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import bitskip
from tests.promises.store import ARRAYS, REPORTS, STREAMS, md5_of

# Times, the machine and the code differ from run to run. Sizes with headers follow the parameter sets.
UNSTEADY = {"seconds", "cpu_seconds", "time", "processor", "code", "bytes", "kbps", "stream_md5", "detail"}


@pytest.fixture(
    autouse=True, params=sorted(Path(__file__).with_name("stored").glob("*.*.*")), ids=lambda p: p.name
)
def stored(request, folder):
    shutil.copytree(request.param, folder, dirs_exist_ok=True)


def load(name):
    return json.loads(Path(name).read_text())


def assert_holds(new, old, path="", unsteady=()):
    """All that was there still is, with its value. Keys may have been added."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{path}.{key} is gone"
            if key in unsteady:
                assert type(new[key]) is type(value), f"{path}.{key}"
            else:
                assert_holds(new[key], value, f"{path}.{key}", unsteady)
    elif isinstance(old, list):
        assert len(new) == len(old), path
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{path}[{index}]", unsteady)
    else:
        assert new == (pytest.approx(old) if isinstance(old, float) else old), path


@pytest.mark.parametrize("name", STREAMS)
def test_streams_keep_their_pictures_and_checksums(name):
    assert md5_of(name) == load("pictures.json")[name]
    verdict = bitskip.verify(name)
    assert verdict.checks["ffmpeg"].status == "passed"
    assert verdict.checks["checksums"].status == ("passed" if "--hash" in STREAMS[name] else "skipped")


@pytest.mark.parametrize("name", REPORTS)
def test_json_keeps_its_keys_and_values(name, command):
    unsteady = {"encode.json": UNSTEADY | {"counters"}, "verify.json": {"detail"}}.get(name, ())
    new, old = json.loads(command(REPORTS[name]).out), load(name)
    assert_holds(new, old, name, unsteady)
    assert old.get("counters", {}).keys() <= new.get("counters", {}).keys()


@pytest.mark.parametrize("name", ARRAYS)
def test_block_data_keeps_its_arrays(name, command):
    command(f"inspect {ARRAYS[name]} --npz new.npz --frame 0-1")
    with np.load(name) as old, np.load("new.npz") as new:
        assert len(old) > 40
        for key in old:
            np.testing.assert_array_equal(new[key], old[key], key, strict=True)


@pytest.mark.usefixtures("without_figures")
def test_a_plan_gives_the_results_that_it_gave(folder):
    bitskip.study("plan.toml", "study", jobs=1)
    new = json.loads(Path("study/results.json").read_text().replace(str(folder), "."))
    assert_holds(new, load("results.json"), "results", UNSTEADY | {"counters", "anchor_counters"} | {"paper"})
    assert new["paper"]["figures"][0]["measured"] < 0
    for name in ("runs.csv", "comparisons.csv"):
        old, new = (
            next(csv.reader(path.read_text().splitlines())) for path in (Path(name), Path("study", name))
        )
        assert set(old) <= set(new)


def test_results_open_and_give_a_report(command):
    old = load("results.json")
    assert f"{old['comparisons'][0]['bd_rate_y']:+.2f}%" in command("study results.json -o again").out
    assert_holds(load("again/results.json"), old)
    assert Path("again/figures/psnr-y-clip.pdf").read_bytes().startswith(b"%PDF")
