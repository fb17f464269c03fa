"""A program written against version 0.1.0, through every function, class and flag that it had.

It passes under that version and must pass unchanged under every later one.
"""

import dataclasses
import hashlib
import io
import json
import pickle
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import bitskip
from tests.support.scene import scene

pytestmark = pytest.mark.usefixtures("folder")

CLIP = scene(48, 32, 4)
DECISIONS = """
import bitskip

def coarse(frame):
    return bitskip.Choices(qp=40)

def dc(block):
    return 2
"""


def raw(frames):
    return b"".join(frame.tobytes() for frame in frames)


def test_files():
    bitskip.write("a.y4m", CLIP, fps="30000/1001")
    bitskip.write(destination=Path("a.yuv"), content=CLIP)
    with bitskip.read("a.y4m") as clip:
        assert isinstance(clip, bitskip.Clip) and clip.frame_count == 4
        assert next(clip).display.fps == Fraction(30000, 1001)
    clip = bitskip.read(source="a.yuv", size=(48, 32), fps=10, depth=8)
    assert raw(clip) == raw(CLIP) == Path("a.yuv").read_bytes()
    clip.close()
    assert raw(bitskip.read(Path("a.y4m").read_bytes())) == raw(CLIP)

    stream = bitskip.encode(pictures="a.y4m", options=bitskip.Options(qp=30), fps=12, keyint=2)
    bitskip.write("a.mp4", stream, fps=12)
    bitskip.write("b.mp4", CLIP, bitskip.Options(qp=30), fps=12, keyint=2)
    with open("a.mp4", "rb") as file:
        assert raw(bitskip.decode(file)) == raw(bitskip.decode("b.mp4")) == raw(bitskip.decode(stream))
    for name, codec in (("a.264", "h264"), ("a.abs", "abs"), ("a.265", "hevc")):
        bitskip.write(name, CLIP)
        assert bitskip.verify(name).codec == codec
    assert raw(bitskip.decode(bitskip.convert(source="a.abs"))) == raw(bitskip.decode("a.abs"))


def test_frames_and_arrays():
    y, u, v = CLIP[0].planes
    display = bitskip.Display(Fraction(25), Fraction(4, 3), True, 1, 1, 1, 0)
    frame = bitskip.Frame(y, u, v, 8, display, None, None)
    assert (frame.width, frame.height, frame.depth) == (48, 32, 8)
    assert next(bitskip.decode(bitskip.encode(frame))).display == display
    assert raw([pickle.loads(pickle.dumps(dataclasses.replace(frame, u=v)))]) == bytes(y) + 2 * bytes(v)

    red = np.full((2, 32, 48, 3), (200, 30, 30), np.uint8)
    made = bitskip.Frame.from_rgb(red[0], depth=10, matrix=1, full_range=True)
    assert made.y.dtype == np.uint16 and np.abs(made.to_rgb() - red[0].astype(int)).max() <= 1
    for pictures in (red, [y, y], [(y, u, v), (y, u, v)]):
        assert [one.u.shape for one in bitskip.decode(bitskip.encode(pictures))] == 2 * [(16, 24)]


def test_defaults():
    """No default changes its meaning: CAVLC Baseline, one I picture and then P pictures, at QP 28."""
    options = bitskip.Options()
    assert (options.codec, options.preset, options.qp, options.abs) == ("h264", "medium", 28, False)
    for changes in ({}, {"qp": 20}, {"bitrate": 100}):
        stream = bitskip.encode(CLIP, **changes)
        assert stream[:6] == b"\0\0\0\1\x67\x42"
        assert [frame.coding.kind for frame in bitskip.decode(stream)] == list("IPPP")
    assert {frame.coding.qp for frame in bitskip.decode(bitskip.encode(CLIP))} == {28}
    assert bitskip.encode(CLIP, abs=True).startswith(b"\0\0\0\1\x7fABS\x01")
    assert {frame.coding.kind for frame in bitskip.decode(bitskip.encode(CLIP, codec="hevc"))} == {"I"}


def test_a_frame_at_a_time():
    options = bitskip.Options(
        codec="h264",
        abs=False,
        profile="high",
        preset="reference",
        qp=30,
        bitrate=None,
        keyint=3,
        refs=2,
        range=4,
        slices=2,
        threads=1,
        deblock=False,
        hash=True,
        intra_decision="edge",
        me="mvfast",
        inter_decision="classes",
        edge_luma_threshold=300,
        edge_chroma_threshold=20,
        variation_threshold=100,
    )
    assert bitskip.Options(**dataclasses.asdict(options)) == pickle.loads(pickle.dumps(options)) == options
    assert hash(dataclasses.replace(options)) == hash(options)
    with bitskip.Encoder(options, reconstruct=True) as encoder:
        packets = [packet for frame in CLIP[:2] for packet in encoder.encode(frame)] + encoder.flush()
        packets += [packet for frame in CLIP[2:] for packet in encoder.encode(frame)] + encoder.flush()
    assert [(p.index, p.kind, p.qp) for p in packets] == [(i, kind, 30) for i, kind in enumerate("IPPI")]
    first = packets[0]
    assert isinstance(first, bitskip.Packet) and 0 < first.slice_bytes < len(first.data)
    assert first.squared_error[0] == ((first.reconstruction.y - CLIP[0].y.astype(int)) ** 2).sum()
    assert first.counters["rd_costs"] > 0 and first.counters["bits.residual"] > 0

    decoder = bitskip.Decoder(threads=2, conceal=False, blocks=["qp", "type"], checksums=True)
    frames = [frame for packet in packets for frame in decoder.decode(packet.data)] + list(decoder.flush())
    assert decoder.codec == "h264"
    decoder.close()
    assert raw(frames) == raw(packet.reconstruction for packet in packets)
    coding, blocks = frames[1].coding, frames[1].blocks
    assert isinstance(coding, bitskip.Coding) and isinstance(blocks, bitskip.BlockData)
    assert (coding.index, coding.kind, coding.is_idr, coding.qp, coding.slices) == (1, "P", False, 30, 2)
    assert coding.checksum_matches and not coding.concealed and coding.order_count > 0
    assert (coding.size, coding.offset > len(first.data)) == (packets[1].slice_bytes, True)
    assert (blocks.crop, blocks.unit_size, blocks.qp.shape, blocks.vectors) == ((0, 0), 16, (8, 12), None)
    assert (frames[0].blocks.type == bitskip.BlockType.INTRA).all()


def test_decisions():
    seen = []

    def for_frame(frame):
        return bitskip.Choices(
            qp=np.full((frame.height // 16, frame.width // 16), 22),
            intra_sizes=[True, False, False],
            inter_shapes=np.arange(7) == 0,
            modes_4x4=np.arange(9) < 3,
            modes_8x8=np.arange(9) < 3,
            modes_16x16=np.arange(4) < 3,
            chroma_modes=np.arange(4) == 0,
        )

    def for_block(block):
        seen.append(block)
        return [2]

    stream = bitskip.encode(CLIP, frame_decision=for_frame, block_decision=for_block)
    blocks = next(bitskip.decode(stream, blocks=True)).blocks
    assert (blocks.intra_mode == 2).all() and (blocks.chroma_mode == 0).all() and 22 in blocks.qp
    block = next(one for one in seen if (one.x, one.y) == (4, 4))
    assert isinstance(block, bitskip.Block) and np.array_equal(block.source, CLIP[0].y[4:8, 4:8])
    assert (block.frame, block.qp, block.most_probable_mode, sorted(block.predictions)) == (
        0,
        22,
        2,
        [0, 1, 2],
    )
    assert (block.above.shape, block.left.shape, block.corner) == ((8,), (4,), blocks.unfiltered[0][3, 3])


def test_verdicts_and_errors():
    bitskip.write("a.y4m", CLIP)
    stream = bitskip.encode(CLIP, hash=True)
    result = bitskip.verify(stream=stream, source="a.y4m", strict=True, threads=1)
    assert isinstance(result, bitskip.Verification) and result and result.ok and result.frames == 4
    assert result.md5 == hashlib.md5(raw(bitskip.decode(stream))).hexdigest()
    assert {result.checks[name].status for name in ("syntax", "ffmpeg", "checksums", "source")} == {"passed"}
    assert result.psnr["y"] > 30 and 0.8 < result.ssim["u"] <= 1

    cut = bitskip.encode(CLIP)[:-20]
    with pytest.raises(bitskip.StreamError) as caught:
        list(bitskip.decode(source=cut, threads=1))
    check = bitskip.verify(cut).checks["syntax"]
    assert isinstance(check, bitskip.Check) and (check.status, list(check.warnings)) == ("failed", [])
    assert isinstance(check.findings[0], bitskip.Finding) and isinstance(check.detail, str)
    for name in ("reason", "frame", "macroblock", "element", "byte", "bit"):
        assert getattr(check.findings[0], name) == getattr(caught.value, name)
    assert list(bitskip.decode(cut, conceal=True))[3].coding.concealed
    with pytest.raises(ValueError, match="qp"):
        bitskip.Options(qp=99)
    with pytest.raises(bitskip.MediaError):
        bitskip.read("absent.y4m")
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        assert len(list(bitskip.read(io.BytesIO(Path("a.y4m").read_bytes()[:-9])))) == 3
    assert notices[0].category is bitskip.BitskipWarning


@pytest.mark.usefixtures("without_figures")
def test_a_study():
    bitskip.write("a.y4m", CLIP)
    plan = {"qps": [28, 36], "options": {"keyint": 1}, "variants": {"plain": {}, "abs": {"abs": True}}}
    results = bitskip.study(
        plan=plan, output="s", clips=["a.y4m"], frames=1, jobs=1, scheduler=None, fresh=True
    )
    assert isinstance(results, dict) and results == json.loads(Path("s/results.json").read_text())
    assert json.loads(json.dumps(results))["comparisons"][-1]["bd_rate_y"] < 5
    assert all(Path("s", name).exists() for name in ("report.html", "runs.csv", "comparisons.csv", "runs"))


@pytest.mark.usefixtures("without_figures")
def test_flags(command):
    bitskip.write("a.yuv", CLIP)
    Path("mine.py").write_text(DECISIONS)
    summary = command(
        "encode a.yuv --output a.264 --size 48x32 --fps 30/1 --depth 8 --codec h264 --profile high --qp 30 "
        "--preset slow --keyint 2 --refs 2 --range 8 --slices 2 --frames 3 --threads 2 --no-deblock --hash "
        "--intra-decision variation --me diamond --inter-decision full --edge-luma-threshold 1 --verify "
        "--edge-chroma-threshold 2 --variation-threshold 3 --recon recon.y4m --json"
    )
    summary = json.loads(summary.out)
    assert (summary["frame_types"], summary["fps"], summary["verified"]) == ({"I": 2, "P": 1}, "30/1", True)
    assert (summary["options"]["variation_threshold"], summary["options"]["deblock"]) == (3, False)
    command("decode a.264 -o out.y4m --threads 1 --conceal")
    assert raw(bitskip.read("out.y4m")) == raw(bitskip.read("recon.y4m"))
    assert json.loads(command("verify a.264 --source recon.y4m --strict --threads 1 --json").out)["ok"]

    command("encode out.y4m -o b.mp4 --bitrate 50 --deblock")
    command("encode out.y4m -o b.abs --abs --frame-decision mine.py:coarse --block-decision mine.py:dc")
    command("convert b.abs --output b.264")
    assert raw(bitskip.decode("b.264")) == raw(bitskip.decode("b.abs"))
    traced = json.loads(command("inspect b.264 --json --trace --frame 0 --macroblock 1 --conceal").out)[
        "trace"
    ]
    assert {element["macroblock"] for element in traced[0]["elements"]} == {None, 1}
    command("inspect b.mp4 --html b.html --npz b.npz --arrays qp,vectors")
    assert np.load("b.npz")["1/vectors"].shape == (8, 12, 2, 2) and Path("b.html").stat().st_size

    results = json.loads(command("study abs out.y4m --output s --frames 1 --jobs 1 --fresh --json").out)
    assert len(results["runs"]) == 8 and results["paper"]["figures"]
    command("encode out.y4m -o c.264 --qp 99", status=2)
    command("decode mine.py -o c.y4m", status=1)
