import csv
import hashlib
import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import distributed
import psutil
import pytest

import bitskip
from bitskip.media.drawing import draw_clip
from bitskip.studies import run as runs
from bitskip.studies import schedule, session, store, worker
from bitskip.studies.run import Run
from tests.support import command
from tests.support.browser import evaluate, needs_browser

QPS = [26, 32, 38]
FUNCTIONS = """
import os, signal, time
from pathlib import Path

def plain(frame):
    print("noise on standard output")

def raises(frame):
    raise KeyError("oops")

def crashes(frame):
    os.kill(os.getpid(), signal.SIGKILL)

def stalls(frame):
    '''Waits for ever if the test has left a trap, and says where.'''
    trap = Path(__file__).with_name("trap")
    try:
        trap.unlink()
    except FileNotFoundError:
        return None
    trap.with_name("caught.part").write_text(f"{os.getppid()} {os.getpid()}")
    trap.with_name("caught.part").rename(trap.with_name("caught"))
    time.sleep(600)
"""


@pytest.fixture
def clip(tmp_path):
    bitskip.write(tmp_path / "clip.y4m", draw_clip(64, 48, 2))
    (tmp_path / "mine.py").write_text(FUNCTIONS)
    return tmp_path / "clip.y4m"


def plan_for(clip, **variants):
    variants = {"standard": {}} | variants
    return {"clips": [str(clip)], "qps": QPS, "options": {"keyint": 1}, "variants": variants}


def function(clip, name):
    return {"frame_decision": f"{clip.with_name('mine.py')}:{name}"}


def without_times(records):
    return [
        {key: record[key] for key in record.keys() - {"cpu_seconds", "timings", "time", "time_is_rough"}}
        for record in records
    ]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def caught(clip):
    """The process whose run has stalled in the trap, and its parent."""
    wait_for(clip.with_name("caught").exists)
    parent, child = map(int, clip.with_name("caught").read_text().split())
    return child, parent


def test_a_built_in_plan_from_the_command_line(clip, tmp_path):
    status, output, errors = command.run("study", "abs", clip, "-o", tmp_path / "out")
    assert (status, errors) == (0, "")
    results = json.loads((tmp_path / "out" / "results.json").read_text())
    assert (results["version"], len(results["runs"])) == (1, 8)

    run = results["runs"][1]
    stream = bitskip.encode(bitskip.read(clip), preset="reference", keyint=1, abs=True, qp=28)
    assert (run["variant"], run["qp"], run["stream_md5"]) == ("abs", 28, hashlib.md5(stream).hexdigest())
    assert run["psnr_y"] == pytest.approx(bitskip.verify(stream, clip).psnr["y"])
    assert run["slice_bytes"] == sum(frame.coding.size for frame in bitskip.decode(stream))

    rate = results["comparisons"][1]["bd_rate_y"]
    assert 0 < results["paper"]["figures"][2]["measured"] < 100  # the share of blocks skipped
    assert results["paper"]["figures"][0]["measured"] == rate
    assert f"{rate:+.2f}%" in output.decode()
    assert "-3.64%" in output.decode()


def test_one_failed_run_does_not_lose_the_others(clip, tmp_path):
    plan = plan_for(clip, **{name: function(clip, name) for name in ("crashes", "raises", "plain")})
    with pytest.warns(bitskip.BitskipWarning, match="4 of 8 runs failed"):
        results = bitskip.study(plan | {"qps": QPS[:2]}, tmp_path, jobs=2)
    errors = {failure["variant"]: failure["error"] for failure in results["failures"]}
    assert "died" in errors["crashes"]
    assert "oops" in errors["raises"]
    assert [(row["variant"], row["bd_rate_y"]) for row in results["comparisons"]] == [("plain", 0)] * 2
    assert "Runs that failed" in (tmp_path / "report.html").read_text("utf-8")


def test_an_interrupted_study_resumes(clip, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text(
        'clips = ["clip.y4m"]\nqps = [30, 36]\nvariants.a = {}\nvariants.b.frame_decision = "mine.py:stalls"'
    )
    (tmp_path / "trap").touch()
    with command.start("study", plan, "-o", tmp_path, "--jobs", 1) as process:
        child, _ = caught(clip)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 128 + signal.SIGINT
    assert not is_running(child)
    assert not (tmp_path / "report.html").exists()
    (kept,) = (json.loads(path.read_text())["run"] for path in (tmp_path / "runs").iterdir())
    results = bitskip.study(plan, tmp_path)
    assert (len(results["runs"]), results["runs"][0]["cpu_seconds"]) == (4, kept["cpu_seconds"])


def test_a_run_is_made_again_only_when_something_changed(clip, tmp_path, monkeypatch):
    made, outcome = [], {"frames": 1, "inputs": {}}
    monkeypatch.setattr(schedule, "perform", lambda _, run, identity: made.append(run) or outcome)

    def is_made(run, **settings):
        made.clear()
        assert session.complete([run, run], tmp_path / "runs", **settings) == [outcome] * 2
        assert len(made) < 2
        return bool(made)

    run = Run(clip, None, {"qp": 30} | function(clip, "plain"))
    assert is_made(run)
    assert not is_made(run)
    assert not is_made(replace(run, options=run.options | {"preset": "medium"}))
    copy = tmp_path / "copy.y4m"
    copy.write_bytes(clip.read_bytes())
    assert not is_made(replace(run, clip=copy))

    assert is_made(run, fresh=True)
    assert is_made(replace(run, frames=1))
    assert is_made(replace(run, options=run.options | {"abs": True}))
    assert is_made(replace(run, options=run.options | function(clip, "raises")))
    for changed in (clip, tmp_path / "mine.py", tmp_path / "imported_by_mine.py"):
        with changed.open("ab") as file:
            file.write(b"\n")
        assert is_made(run)
    monkeypatch.setattr(session, "source_version", lambda: "edited")
    assert is_made(run)
    monkeypatch.setattr(store, "EXTENSION_SUFFIXES", [".rebuilt"])
    assert is_made(run)
    for damage in (lambda text: text[:-5], lambda text: text.replace('"frames": 1', '"frames": 2')):
        for path in (tmp_path / "runs").iterdir():
            path.write_text(damage(path.read_text()))
        assert is_made(run)


def test_a_worker_with_another_clip_refuses_the_run(clip):
    run = Run(clip, None, {"qp": 30})
    identity = run.identity(store.source_version())
    clip.write_bytes(clip.read_bytes()[:-1] + b"!!")
    assert "not the same clip" in worker.attempt(run, identity)["error"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda packet, frame: replace(packet, data=packet.data[:-9]), "fails verification"),
        (lambda packet, frame: replace(packet, reconstruction=frame), "does not decode to the encoder's"),
    ],
)
def test_a_wrong_stream_does_not_count(clip, monkeypatch, spoil, message):
    encode = bitskip.Encoder.encode
    monkeypatch.setattr(
        bitskip.Encoder, "encode", lambda self, frame: [spoil(one, frame) for one in encode(self, frame)]
    )
    with pytest.raises(bitskip.VerificationError, match=message):
        runs.measure(Run(clip, None, {"qp": 30}))


def test_a_cluster_that_loses_a_worker_gives_the_same_results(clip, tmp_path):
    outside = {"encoder": "x264", "sweep": {"crf": [20, 30]}}
    variants = {
        "x264": outside,
        "object": {"frame_decision": lambda _: None},
        "mine": function(clip, "stalls"),
    }
    plan = plan_for(clip, **variants) | {"qps": QPS[:2]}
    expected = bitskip.study(plan, tmp_path / "local")
    (tmp_path / "trap").touch()
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(1))
        cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        address = stack.enter_context(cluster).scheduler_address
        flags = "--no-nanny --nthreads 1 --no-dashboard --host 127.0.0.1 --dashboard-address 127.0.0.1:0"
        launch = [sys.executable, "-m", "distributed.cli.dask_worker", address, *flags.split()]
        workers = {}
        for _ in range(2):
            process = stack.enter_context(subprocess.Popen([*launch, "--local-directory", tmp_path]))
            stack.callback(process.kill)
            workers[process.pid] = process
        wait_for(lambda: len(cluster.scheduler.workers) == 2)
        study = pool.submit(bitskip.study, plan, tmp_path / "cluster", scheduler=address)
        child, parent = caught(clip)
        workers[parent].kill()
        results = study.result(timeout=120)
    wait_for(lambda: not is_running(child))
    assert len(results["runs"]) == 8
    for part in ("runs", "comparisons"):
        assert without_times(results[part]) == without_times(expected[part])


@needs_browser
@pytest.mark.usefixtures("with_figures")
def test_names_stay_text_in_the_report_and_in_csv(clip, tmp_path):
    markup = "<img src=x onerror=alert(1)>$\\oops{"
    clip = clip.rename(clip.with_name('=HYPERLINK("x"), <b>é.y4m'))
    bitskip.study(
        plan_for(clip, **{markup: {"deblock": False, "slices": 3}}) | {"title": "</title><i>"}, tmp_path
    )
    for name in ("runs.csv", "comparisons.csv"):
        row = next(
            row
            for row in csv.DictReader((tmp_path / name).read_text("utf-8").splitlines())
            if row["variant"] == markup
        )
        assert row["clip"] == f"'{clip.stem}"
    assert float(row["bd_psnr_y"]) < 0  # a number, for all its minus sign

    script = """return {
        title: document.title,
        cells: [...document.querySelectorAll("tbody td")].slice(0, 3).map((cell) => cell.textContent),
        images: [...document.images].map((image) => image.naturalWidth > 0),
        injected: document.querySelectorAll("b, i, script").length,
    }"""
    assert evaluate(tmp_path / "report.html", script) == {
        "title": "</title><i>",
        "cells": [markup, clip.stem, f"{float(row['bd_rate_y']):+.2f}%"],
        "images": 5 * [True],
        "injected": 0,
    }


def test_a_bad_plan_or_output_is_one_line(clip, tmp_path):
    for arguments, expected in [
        (["abs", "-o", tmp_path], (2, "clips: there are none")),
        ([clip, "-o", tmp_path], (2, "a plan is a TOML file")),
        (["abs", clip, "-o", clip], (1, "cannot use")),
        (["abs", tmp_path / "mine.py", "-o", tmp_path, "--jobs", 1], (1, "8 of 8 runs failed")),
    ]:
        status, output, errors = command.run("study", *arguments)
        assert (status, output, errors.count("\n")) == (expected[0], b"", 1)
        assert expected[1] in errors
    assert not (tmp_path / "report.html").exists()
