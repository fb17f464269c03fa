"""What only a process of its own shows: pipes, signals, limits, terminals and start-up."""

import json
import os
import pty
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import bitskip
from tests.support.command import run, start
from tests.support.judges import assert_same_pictures, ffmpeg_planes

pytestmark = pytest.mark.usefixtures("folder")


def test_pipes_carry_only_video():
    status, stream, summary = run("encode", "-", "-o", "-", "--json", input=Path("in.y4m").read_bytes())
    assert (status, json.loads(summary)["bytes"]) == (0, len(stream))
    status, pictures, _ = run("decode", "-", "-o", "/dev/stdout", input=stream)
    assert status == 0
    assert_same_pictures(list(bitskip.read(pictures)), ffmpeg_planes(stream))


def test_input_that_is_redirected_from_the_output_is_refused(clip):
    bitskip.write("a.264", clip)
    with open("a.264", "rb") as same:
        status, _, errors = run("encode", "-", "-o", "a.264", stdin=same)
    assert (status, "is also the input" in errors) == (2, True)


@pytest.mark.parametrize("line", ["decode a.264 -o -", "verify a.264"])
def test_a_closed_pipe_is_quiet(clip, line):
    bitskip.write("a.264", clip)
    reader, writer = os.pipe()
    os.close(reader)
    status, _, errors = run(*line.split(), stdout=writer, env=os.environ | {"PYTHONUNBUFFERED": ""})
    os.close(writer)
    assert (status, errors) == (141, "")


@pytest.mark.parametrize(("number", "name"), [(signal.SIGINT, "old.264"), (signal.SIGTERM, "old.mp4")])
def test_a_signal_leaves_the_old_file_and_nothing_else(clip, number, name):
    Path(name).write_bytes(b"precious")
    arguments = ("encode", "-", "-o", name, "--recon", "-", "--threads", 1)
    with start(*arguments, stdin=subprocess.PIPE) as process:
        process.stdin.write(Path("in.y4m").read_bytes())
        process.stdin.flush()
        assert process.stdout.read(2 * len(clip[0].tobytes()))  # so it is under way
        process.send_signal(number)
        assert (process.wait(60), process.stderr.read()) == (128 + number, b"")
    assert sorted(os.listdir()) == ["in.y4m", name]
    assert Path(name).read_bytes() == b"precious"


@pytest.mark.parametrize("line", ["encode in.y4m -o old.mp4 --qp 4", "decode a.264 -o old.y4m"])
def test_a_full_disk_leaves_the_old_file_and_nothing_else(clip, line):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))

    bitskip.write("a.264", clip)
    (old := Path(line.split()[3])).write_bytes(b"precious")
    status, _, errors = run(*line.split(), preexec_fn=limit_files)
    assert (status, errors) == (1, f"bitskip: error: cannot write {old}: File too large\n")
    assert sorted(os.listdir()) == ["a.264", "in.y4m", old.name]
    assert old.read_bytes() == b"precious"


def test_video_is_not_poured_into_a_terminal():
    screen, terminal = pty.openpty()
    status, _, errors = run("encode", "in.y4m", "-o", "-", "--frames", 1, "--qp", 51, stdout=terminal)
    os.close(screen)
    os.close(terminal)
    assert (status, "is a terminal" in errors) == (2, True)


def test_progress_shows_on_a_terminal():
    screen, terminal = pty.openpty()
    with start(
        "encode", "in.y4m", "-o", "a.264", stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how a terminal ends
            while more := os.read(screen, 4096):
                shown += more
        assert b"4 frames" in process.stdout.read()
    os.close(screen)
    assert b"Encoding" in shown and b"100%" in shown


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--version", "numpy argparse typing"),
        ("encode in.y4m -o b.264", "av rich bitstring bitskip.encoder.hevc"),
        ("decode a.264 -o b.y4m", "av rich numpy bitstring bitskip.encoder bitskip.decoder.hevc"),
    ],
)
def test_a_run_imports_only_what_it_needs(clip, line, unwanted):
    bitskip.write("a.264", clip)
    script = (
        "import atexit, sys; before = set(sys.modules);"
        "atexit.register(lambda: print(*set(sys.modules) - before));"
        "from bitskip.__main__ import main; main()"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, *line.split()], text=True).split()
    assert "bitskip.__main__" in loaded
    assert set(loaded) & set(unwanted.split()) == set()


def test_a_users_own_modules_shadow_nothing():
    for name in ("picture", "bitstream", "media", "decoder", "encoder", "conformance"):
        Path(f"{name}.py").write_text("raise SystemExit('the wrong module')")
    assert run("encode", "in.y4m", "-o", "a.abs", "--verify")[0] == 0
