"""ABS format 2 against the standard syntax and x264."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import bitskip
from benchmarks.bench import CLIPS, QPS, Bench, Curves, bd_rate
from benchmarks.figures import PERCENT, markdown
from bitskip.bitstream.h264.abs.prefix import STEPS
from bitskip.conformance.metrics import PlaneMeans, plane_psnr
from bitskip.studies.run import Run
from bitskip.studies.session import complete

FRAMES = 4  # of each clip: intra pictures do not depend on each other
REFERENCE = {"preset": "reference", "keyint": 1}
CODINGS = {
    "CAVLC": {},
    "CAVLC, 8x8 transform": {"profile": "high"},
    "CABAC": {"cabac": True},
    "CABAC, 8x8 transform": {"profile": "high", "cabac": True},
}
X264 = {"encoder": "x264", "preset": "veryslow", "tune": "psnr", "params": "keyint=1:ipratio=1"}


def gains(bench: Bench) -> str:
    count = bench.frames or FRAMES
    clips = {name: list(bitskip.read(bench.excerpt(bench.clip(name), count))) for name in CLIPS}
    mirrored = {name: list(map(_mirrored, frames)) for name, frames in clips.items()}
    standard = {title: _curves(clips, **REFERENCE, **options) for title, options in CODINGS.items()}
    ranked = partial(_curves, abs_format=2, **REFERENCE)
    rows = []
    for last in (1, 3, 4):
        params = dict.fromkeys(STEPS[last:], 0)
        rows.append(_row(f"CAVLC, up to step {last}", standard["CAVLC"], ranked(clips, params=params)))
    rows += [_row(title, standard[title], ranked(clips, **options)) for title, options in CODINGS.items()]
    rows.append(_row("CAVLC, mirrored clips", _curves(mirrored, **REFERENCE), ranked(mirrored)))

    runs = {name: [Run(bench.clip(name), count, X264 | {"qp": qp}) for qp in QPS] for name in CLIPS}
    x264 = {name: list(complete(own, bench.work / "runs")) for name, own in runs.items()}
    slow = {"preset": "slow", "tune": "psnr", "keyint": 1, **CODINGS["CABAC, 8x8 transform"]}
    rows.append(_row("`slow`, against x264 veryslow", x264, _curves(clips, abs_format=2, **slow)))
    return markdown(["Format 2", "BD-rate Y", "BD-rate YUV", "Worst clip, Y"], rows)


def speed(bench: Bench) -> str:
    frames = list(bitskip.read(bench.excerpt(bench.large_clip, 3, "iw:ih")))
    parts = []
    for title in ("CAVLC", "CABAC, 8x8 transform"):
        encode = partial(bitskip.encode, qp=32, keyint=1, threads=1, **CODINGS[title])
        reference, medium = (
            _ratio(
                bench, *(partial(encode, pictures, preset=preset, abs_format=format) for format in (2, None))
            )
            for preset, pictures in (("reference", frames[:1]), ("medium", frames))
        )
        streams = (4 * encode(frames, abs_format=format) for format in (2, None))
        decoding = _ratio(bench, *(partial(_decode, stream) for stream in streams))
        parts.append(f"{reference:.2f}x, {medium:.2f}x and {decoding:.2f}x ({title})")
    return (
        f"Against the standard syntax on {bench.large_clip.stem} at QP 32, encoding with `reference`, "
        f"with `medium`, and decoding take {' or '.join(parts)} the CPU time."
    )


def _mirrored(frame: bitskip.Frame) -> bitskip.Frame:
    return replace(frame, y=frame.y[:, ::-1], u=frame.u[:, ::-1], v=frame.v[:, ::-1])


def _curves(clips: dict[str, list[bitskip.Frame]], **options: Any) -> Curves:
    def point(frames: list[bitskip.Frame], qp: int) -> dict[str, float]:
        with bitskip.Encoder(qp=qp, **options) as encoder:
            packets = [packet for frame in frames for packet in encoder.encode(frame)] + encoder.flush()
        psnr = PlaneMeans()
        for packet in packets:
            psnr.add(plane_psnr(packet.squared_error, frames[0]))
        y, u, v = psnr.means().values()
        size = sum(packet.slice_bytes for packet in packets)
        return {"slice_bytes": size, "psnr_y": y, "psnr_yuv": (4 * y + u + v) / 6}

    return {name: [point(frames, qp) for qp in QPS] for name, frames in clips.items()}


def _row(title: str, anchor: Curves, test: Curves) -> list[str]:
    each = [bd_rate(anchor, {name: test[name]}) for name in CLIPS]
    worst = max((rate for rate in each if rate is not None), default=None)
    rates = [bd_rate(anchor, test), bd_rate(anchor, test, "yuv"), worst]
    return [title, *("n/a" if rate is None else PERCENT.format(rate) for rate in rates)]


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _ratio(bench: Bench, work: Callable[[], object], anchor: Callable[[], object]) -> float:
    """Of the best of interleaved laps."""
    own, others = zip(*((_seconds(work), _seconds(anchor)) for _ in range(bench.repeats)), strict=True)
    return float(min(own) / min(others))


def _decode(stream: bytes) -> None:
    for _ in bitskip.decode(stream, threads=1):
        pass
