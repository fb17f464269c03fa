"""The flags for files: where to start and stop, which track, the sound, and what is printed."""

import json
import os
import pty
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import av
import pytest

import bitskip
from bitskip.commands.x264_flags import ADVICE
from bitskip.picture import colour
from tests.promises.test_surface import flags_of
from tests.support.command import run, start
from tests.support.judges import assert_same_pictures
from tests.support.remux import encoded, pyav_frames, with_sound


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.h264"])
def test_seek_and_frames(command, name):
    planes = pyav_frames(encoded(Path(name)))[0]
    for more in ("", "--conceal"):
        assert "64x48, 3 frames" in command(f"decode {name} -o a.y4m --seek 14 --frames 3 {more}").out
        assert_same_pictures(list(bitskip.read("a.y4m")), planes[14:17])
    command(f"decode {name} -o f%03d.png --seek 22")
    assert sorted(path.name for path in Path().glob("*.png")) == ["f022.png", "f023.png"]
    for seek in (14, 17):
        command(f"encode {name} -o b.264 --seek {seek} --frames 3")
        assert Path("b.264").read_bytes().endswith(bitskip.encode(planes[seek : seek + 3])[-300:])
    for verb, output in (("decode", "c.y4m"), ("encode", "c.264")):
        assert "has no frame 24" in command(f"{verb} {name} -o {output} --seek 24", 2).err
        assert "--seek must be" in command(f"{verb} {name} -o {output} --seek -1", 2).err
        assert "no video track 1" in command(f"{verb} {name} -o {output} --track 1", 2).err
    assert not list(Path().glob("c.*"))


def test_the_sound_goes_with_the_chosen_frames(command):
    with_sound(encoded(Path("a.mp4"), 25), Path("b.mp4"))
    assert "the sound of b.mp4 is left out" in command("encode b.mp4 -o c.mp4 --frames 1").err
    command("encode b.mp4 -o c.mkv --audio --seek 10 --frames 5")
    with av.open("b.mp4") as source, av.open("c.mkv") as copy:
        times = {
            bytes(packet): packet.pts * packet.time_base for packet in source.demux(audio=0) if packet.size
        }
        kept = [times[bytes(packet)] for packet in copy.demux(audio=0) if packet.size]
    assert 0.375 < kept[0] <= 0.4 and 0.575 < kept[-1] < 0.6


def test_a_source_in_another_range_or_depth(command, clip):
    planes = [colour.in_range(frame.planes, 8, True) for frame in clip]
    bitskip.write(
        "a.264", [bitskip.Frame(*one, display=bitskip.Display(full_range=True)) for one in planes], qp=0
    )
    result = command("verify a.264 --source in.y4m --json")
    assert json.loads(result.out)["psnr"]["y"] > 50 and "converted from limited range" in result.err
    Path("untagged.yuv").write_bytes(b"".join(plane.tobytes() for one in planes for plane in one))
    assert json.loads(command("verify a.264 --source untagged.yuv --json").out)["psnr"]["y"] > 50
    bitskip.write("a_64x48_10bit.yuv", bitskip.read("in.y4m", depth=10))
    bitskip.write("b_8bit.yuv", clip)
    for depth, source in ((8, "a_64x48_10bit.yuv"), (10, "b_8bit.yuv")):
        command(f"encode in.y4m -o b.264 --depth {depth} --qp 10")
        assert json.loads(command(f"verify b.264 --source {source} --json").out)["psnr"]["y"] > 45


def test_x264s_habits(command, clip):
    bitskip.write("raw.yuv", [replace(frame, y=frame.y[:47]) for frame in clip])
    result = command("encode raw.yuv -o a.264 --input-res 64x47 --quiet")
    assert (result.out, result.err, next(bitskip.decode("a.264")).height) == ("", "", 48)
    assert "padded" in command("encode raw.yuv -o a.264 --input-res 64x47").err
    for flag in ("--subme 7", "--psy-rd=1:0", "--deblock -1:-1"):
        assert "no counterpart" in command(f"encode in.y4m -o a.264 {flag}", 2).err
    assert not {f"--{name}" for names in ADVICE for name in names.split()} & flags_of("encode")


def test_what_a_decision_prints_stays_out_of_the_output(folder):
    Path("loud.py").write_text("print('loaded')\ndef decide(frame):\n    print('deciding')\n")
    status, stream, errors = run("encode", "in.y4m", "-o", "-", "--frame-decision", "loud.py:decide")
    assert (status, errors.count("deciding"), "loaded" in errors) == (0, 4, True) and bitskip.verify(stream)
    _, result, errors = run("encode", "in.y4m", "-o", "a.264", "--json", "--frame-decision", "loud.py:decide")
    assert json.loads(result)["frames"] == errors.count("deciding") == 4


def test_the_bar_shows_speed_and_rate(folder):
    ours, theirs = pty.openpty()
    process = start(
        "encode", "in.y4m", "-o", "a.264", stderr=theirs, env=os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    )
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as screen:
        while data := screen.read(4096):
            shown += data
    assert process.wait() == 0 and b" frames/s, " in shown and b" kbit/s" in shown
