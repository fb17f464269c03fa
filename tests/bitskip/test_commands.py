import json
import os
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip.bitstream.nal import split_units
from bitskip.conformance.metrics import frame_psnr
from tests.support.files import ffmpeg_write, ffmpeg_write_image
from tests.support.judges import assert_same_pictures, ffmpeg_planes


def frames_in(path):
    return list(bitskip.read(path))


@pytest.mark.parametrize(
    ("name", "flags", "codec"),
    [
        ("a.264", "", "h264"),
        ("a.abs", "--abs --keyint 1", "abs"),
        ("a.ABS", "", "abs"),
        ("a.265", "", "hevc"),
        ("a.mp4", "--depth 10", "h264"),
        ("a.mp4", "--codec hevc", "hevc"),
    ],
)
def test_encode_decode_and_verify_agree(command, name, flags, codec):
    encoded = json.loads(command(f"encode in.y4m -o {name} {flags} --recon r.y4m --hash --verify --json").out)
    assert "64x48, 4 frames" in command(f"decode {name} -o d.y4m").out
    verified = json.loads(command(f"verify {name} --source in.y4m --json").out)
    assert_same_pictures(frames_in("d.y4m"), frames_in("r.y4m"))
    assert frames_in("d.y4m")[0].display.fps == 25
    assert encoded["codec"] == verified["codec"] == codec
    assert encoded["psnr"] == pytest.approx(verified["psnr"])
    assert [check["status"] for check in verified["checks"].values()] == 4 * ["passed"]


def test_the_json_summary_adds_up(command, clip):
    result = json.loads(command("encode in.y4m -o a.264 --frames 3 --fps 50 --qp 30 --slices 2 --json").out)
    stream = Path("a.264").read_bytes()
    slices = [unit.data for unit in split_units(stream) if unit.data[0] & 31 in (1, 5)]
    with bitskip.Encoder(qp=30, slices=2) as encoder:
        packets = [packet for frame in clip[:3] for packet in encoder.encode(frame)] + encoder.flush()
    psnr = [
        frame_psnr(bitskip.Frame(*planes), frame)
        for planes, frame in zip(ffmpeg_planes(stream), clip, strict=False)
    ]
    assert (result["version"], result["frames"], result["fps"], result["mean_qp"]) == (1, 3, "50/1", 30)
    assert (result["bytes"], result["slice_bytes"]) == (len(stream), sum(map(len, slices)))
    assert result["kbps"] == pytest.approx(len(stream) * 8 * 50 / 3000)
    assert list(result["psnr"].values()) == pytest.approx(np.mean(psnr, axis=0))
    assert (
        result["counters"] == {key: sum(p.counters[key] for p in packets) for key in result["counters"]} != {}
    )


@pytest.mark.parametrize("name", ["a.264", "a.265", "a.mp4"])
def test_rate_aspect_and_range_come_back(command, clip, name):
    header = b"YUV4MPEG2 W64 H48 F24000:1001 Ip A128:117 C420mpeg2 XCOLORRANGE=FULL\n"
    Path("in.y4m").write_bytes(header + b"FRAME\n" + clip[0].tobytes())
    command(f"encode in.y4m -o {name}")
    command(f"decode {name} -o out.y4m")
    assert Path("out.y4m").read_bytes().startswith(header)


@pytest.mark.parametrize("name", ["b.264", "b.mp4"])
def test_convert_gives_ffmpeg_the_same_pictures(command, name):
    command("encode in.y4m -o a.abs --fps 30 --qp 38 --recon r.y4m")
    command(f"convert a.abs -o {name}")
    assert_same_pictures(frames_in(name), frames_in("r.y4m"))
    assert next(bitskip.decode(name)).display.fps == Fraction(30)


def test_an_odd_image_with_an_odd_name_is_encoded_with_notices(command, clip):
    ffmpeg_write_image(Path("사진 [red]1.PNG"), clip[0].to_rgb()[:47, :63].copy())
    notes = command(["encode", "사진 [red]1.PNG", "-o", "결과 1.264"]).err.splitlines()
    assert notes == [
        "bitskip: note: 사진 [red]1.PNG is rgb24; converted to YUV 4:2:0",
        "bitskip: note: 63x47 is odd; padded to 64x48",
    ]
    assert "PSNR Y 3" in command(["verify", "결과 1.264", "--source", "사진 [red]1.PNG"]).out


def test_raw_input_needs_no_name_given_a_size(command, clip):
    bitskip.write("in.yuv", clip)
    command("encode in.yuv -o a.264 --size 64x48 --fps 25")
    assert "measured 4 frames" in command("verify a.264 --source in.yuv").out


def test_a_users_function_is_loaded_from_its_file(command):
    Path("mine.py").write_text(
        "import bitskip, numpy as np\n"
        "def coarse(frame):\n"
        "    return bitskip.Choices(qp=np.full((3, 4), 45))\n"
        "def broken(block):\n"
        "    return 1 / block.x\n",
        encoding="utf-8-sig",
        newline="\r\n",
    )
    command("encode in.y4m -o a.264 --frames 1 --qp 20 --frame-decision mine.py:coarse")
    assert next(bitskip.decode("a.264", blocks=["qp"])).blocks.qp.max() == 45
    error = command("encode in.y4m -o a.264 --block-decision mine.py:broken", 1).err
    assert error == "bitskip: error: mine.py, line 5: ZeroDivisionError: division by zero\n"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("encode in.y4m -o old.264 --qp 52", 2, "qp must be"),
        ("encode in.y4m -o old.264 --qp 30 --bitrate 100", 2, "not both"),
        ("encode in.y4m -o old.264 --frames 0", 2, "--frames"),
        ("encode in.y4m -o old.264 --size big", 2, "--size must be WxH"),
        ("encode in.y4m -o old.264 --size cif", 2, "is 64x48, not 352x288"),
        ("encode in.y4m -o old.264 --me magic", 2, "one of full, diamond"),
        ("encode in.y4m -o old.264 --codec hevc", 2, "the stream is HEVC"),
        ("encode in.y4m -o old.264 --frame-decision none.py:f", 2, "no such file"),
        ("encode in.y4m -o old.264 --frame-decision junk:f", 2, "SyntaxError"),
        ("encode in.y4m -o old.264 --recon in.y4m", 2, "is also the input"),
        ("encode in.y4m -o a.265 --codec hevc --abs", 2, "H.264 only"),
        ("encode in.y4m -o a.mp4 --abs", 2, "bitskip convert"),
        ("encode in.y4m -o a.avi", 2, ".mp4, .mov, .mkv or .ts"),
        ("encode in.y4m -o none/a.264 --recon old.y4m", 1, "cannot write none/a.264"),
        ("encode in.y4m -o /dev/full", 1, "No space left"),
        ("encode none.y4m -o old.264", 1, "cannot read none.y4m"),
        ("encode . -o old.264", 1, "a directory without images"),
        ("encode junk -o old.264", 1, "no video or image"),
        ("encode header.y4m -o old.264", 1, "has no pictures"),
        ("decode in.y4m -o old.y4m", 1, "Y4M pictures"),
        ("decode junk -o old.y4m", 1, "not an H.264, ABS or HEVC stream"),
        ("decode old.264 -o a.jpg", 2, ".y4m, .yuv or .png"),
        ("decode old.264 -o old.y4m --threads -1", 2, "threads must be"),
        ("verify junk", 1, "not an H.264, ABS or HEVC stream"),
        ("convert junk -o old.264", 1, "ABS"),
        ("convert old.264 -o old.264", 2, "is also the input"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(command, folder, line, status, message):
    for name in ("old.264", "old.y4m", "junk"):
        Path(name).write_bytes(b"precious words\n")
    Path("header.y4m").write_bytes(b"YUV4MPEG2 W2 H2\n")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = command(line, status)
    assert (result.out, result.err.count("\n")) == ("", 1)
    assert result.err.startswith("bitskip: error: ") and message in result.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("line", ["", "transcode", "encode in.y4m", "encode in.y4m -o a.264 --qp high"])
def test_wrong_usage_has_status_2(command, line):
    assert "Usage: bitskip" in command(line, 2).err


def test_a_file_name_cannot_act_on_the_terminal(command):
    assert r"a\x1b[2J\n.264" in command(["verify", "a\x1b[2J\n.264"], 1).err


@pytest.mark.parametrize("codec", ["h264", "hevc"])
def test_damage_keeps_the_pictures_before_it_and_the_old_file(command, clip, codec):
    stream = bitskip.encode(clip, keyint=1, codec=codec)
    Path("cut.bin").write_bytes(stream[:-100])
    Path("out.y4m").write_bytes(b"precious")
    error = command("decode cut.bin -o out.y4m", 1).err
    assert "frame 3, macroblock" in error and "kept 3 frames in out.partial.y4m; --conceal" in error
    assert Path("out.y4m").read_bytes() == b"precious"
    assert_same_pictures(frames_in("out.partial.y4m"), ffmpeg_planes(stream, codec)[:3])

    result = command("decode cut.bin -o out.y4m --conceal")
    assert "frame 3: concealed" in result.err and "in 1 frame" in result.out
    assert len(frames_in("out.y4m")) == 4


def test_a_cut_off_container_keeps_its_whole_pictures(command, clip):
    whole = ffmpeg_write(Path("a.mp4"), clip, muxer={"movflags": "faststart"}, g="1")
    expected = frames_in(whole)
    os.truncate(whole, whole.stat().st_size - 10)
    assert "cut off after 3 of 4 frames" in command("decode a.mp4 -o out.y4m", 1).err
    assert_same_pictures(frames_in("out.partial.y4m"), expected[:3])


def test_a_rate_out_of_reach_gets_a_notice(command):
    assert (
        "instead of 0.1, over 4 frames at a mean QP of 51.0"
        in command("encode in.y4m -o a.264 --bitrate 0.1").err
    )
    assert command("encode in.y4m -o a.264 --qp 51").err == ""


def test_the_demo_verifies_and_abs_saves_bytes(command):
    table = command("demo -o kept").out
    assert table.count(" yes") == 5
    assert Path("kept/demo-intra.abs").stat().st_size < Path("kept/demo-intra.264").stat().st_size
