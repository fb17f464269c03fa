"""Writes what users keep, into the current folder. `stored/0.1.0` is this script's output under that version.

A release that changes a format adds a folder of its own. None is ever rewritten.
"""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import bitskip
from tests.support.scene import scene

STREAMS = {
    "baseline.264": "--hash --slices 2",
    "high10.264": "--hash --depth 10",
    "inter.abs": "--hash --profile high",
    "intra.265": "--hash --frames 2",
    "baseline.mp4": "--fps 30000/1001",
}
# Commands whose standard output is kept, by the name of its file.
REPORTS = {
    "encode.json": "encode clip.y4m -o again.264 --preset reference --json",
    "verify.json": "verify inter.abs --source clip.y4m --json",
    "inspect.json": "inspect baseline.264 --json",
    "inspect-hevc.json": "inspect intra.265 --json",
    "trace.json": "inspect inter.abs --json --trace --frame 1 --macroblock 0",
}
ARRAYS = {"inter.npz": "inter.abs", "intra.npz": "intra.265"}
PLAN = """\
version = 1
title = "A stored study"
clips = ["clip.y4m"]
qps = [26, 32, 38]
frames = 2
anchor = "standard"

[options]
preset = "reference"

[variants.standard]

[variants.abs]
abs = true

[variants.mine]
intra_decision = "edge"
edge_luma_threshold = 200
frame_decision = "mine.py:three_modes"

[paper]
source = "None: the figure is made up"
figures = [{ variant = "mine", measure = "change:rd_costs", reported = "-50%" }]
"""
FUNCTION = """\
import bitskip


def three_modes(frame):
    return bitskip.Choices(modes_4x4=3 * [True] + 6 * [False])
"""


def command(line):
    return subprocess.check_output([sys.executable, "-m", "bitskip", *line.split()])


def md5_of(stream):
    return hashlib.md5(b"".join(frame.tobytes() for frame in bitskip.decode(stream))).hexdigest()


def store():
    bitskip.write("clip.y4m", scene(48, 30, 3))
    for name, flags in STREAMS.items():
        command(f"encode clip.y4m -o {name} {flags}")
    Path("pictures.json").write_text(json.dumps({name: md5_of(name) for name in STREAMS}, indent=1))
    for name, line in REPORTS.items():
        Path(name).write_text(json.dumps(json.loads(command(line))))
    for name, stream in ARRAYS.items():
        command(f"inspect {stream} --npz {name} --frame 0-1")
    Path("plan.toml").write_text(PLAN)
    Path("mine.py").write_text(FUNCTION)
    results = command("study plan.toml -o study --json").decode().replace(str(Path.cwd()), ".")
    Path("results.json").write_text(json.dumps(json.loads(results)))
    for name in ("runs.csv", "comparisons.csv"):
        shutil.move(Path("study", name), name)
    shutil.rmtree("study")
    Path("again.264").unlink()


if __name__ == "__main__":
    store()
