"""ABS format 2 against the standard syntax and x264, and what a call of a tool costs."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import bitskip
from benchmarks.bench import CLIPS, QPS, Bench, Curves, bd_rate
from benchmarks.figures import PERCENT, RATIO, markdown, measured, row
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


def gains(bench: Bench) -> Iterator[str]:
    count = bench.frames or FRAMES
    clips = {name: list(bitskip.read(bench.excerpt(f"{name}.y4m", count))) for name in CLIPS}
    mirrored = {name: list(map(_mirrored, frames)) for name, frames in clips.items()}
    standard = {title: _curves(clips, **REFERENCE, **options) for title, options in CODINGS.items()}
    ranked = partial(_curves, abs_format=2, **REFERENCE)
    rows = [_row("Format 1, CAVLC", standard["CAVLC"], _curves(clips, abs=True, **REFERENCE))]
    for last in (1, 3, 4):
        params = dict.fromkeys(STEPS[last:], 0)
        rows.append(_row(f"CAVLC, up to step {last}", standard["CAVLC"], ranked(clips, params=params)))
    rows += [_row(title, standard[title], ranked(clips, **options)) for title, options in CODINGS.items()]
    rows.append(_row("CAVLC, mirrored clips", _curves(mirrored, **REFERENCE), ranked(mirrored)))

    runs = {name: [Run(bench.clip(name), count, X264 | {"qp": qp}) for qp in QPS] for name in CLIPS}
    x264 = {name: list(complete(own, bench.work / "runs")) for name, own in runs.items()}
    slow = {"preset": "slow", "tune": "psnr", "keyint": 1, **CODINGS["CABAC, 8x8 transform"]}
    rows.append(_row("`slow`, standard, against x264 veryslow", x264, _curves(clips, **slow)))
    rows.append(_row("`slow`, format 2, against x264 veryslow", x264, _curves(clips, abs_format=2, **slow)))
    yield markdown([f"BD-rate, first {count} frames", *CLIPS, "Mean Y", "Mean YUV"], rows)


def speed(bench: Bench) -> Iterator[str]:
    frames = list(bitskip.read(bench.excerpt("bunny_720p.mp4", 3)))
    rows = []
    for title in ("CAVLC", "CABAC, 8x8 transform"):
        encode = partial(bitskip.encode, qp=32, keyint=1, threads=1, **CODINGS[title])
        for preset, pictures in (("reference", frames[:1]), ("medium", frames)):
            both = (partial(encode, pictures, preset=preset, abs_format=format) for format in (2, None))
            rows.append(row(f"Encoding, `{preset}`, {title}", _ratio(bench, *both), RATIO))
        both = (partial(_decode, 4 * encode(frames, abs_format=format)) for format in (2, None))
        rows.append(row(f"Decoding, {title}", _ratio(bench, *both), RATIO))
    for tool in (_Lists(), _Predicts()):
        rows.append(row(f"Our cost of a call of `{tool.name}`", _call_cost(frames[0], tool), "{:.1f} µs"))
    yield "CPU time against the standard syntax: bunny, all intra, QP 32, one thread.\n\n" + measured(rows)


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
    rates = [bd_rate(anchor, {name: test[name]}) for name in CLIPS]
    rates += [bd_rate(anchor, test), bd_rate(anchor, test, "yuv")]
    return [title, *("n/a" if rate is None else PERCENT.format(rate) for rate in rates)]


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _ratio(bench: Bench, work: Callable[[], object], anchor: Callable[[], object]) -> float:
    """Of the best of interleaved laps."""
    own, others = zip(*((_seconds(work), _seconds(anchor)) for _ in range(bench.repeats)), strict=True)
    return float(min(own) / min(others))


def _decode(stream: bytes, tool: bitskip.Tool | None = None) -> None:
    for _ in bitskip.decode(stream, threads=1, tool=tool):
        pass


class _Lists(bitskip.Tool):
    name, calls = "intra_modes", 0

    def intra_modes(self, block: bitskip.ToolBlock) -> list[int]:
        self.calls += 1
        return [2, 0, 1, 3, 4, 5, 6, 7, 8]


class _Predicts(bitskip.Tool):
    name, calls = "predict", 0

    def predict(self, block: bitskip.ToolBlock, mode: int) -> Any:
        self.calls += 1
        return block.predictions[mode]


def _call_cost(frame: bitskip.Frame, tool: _Lists | _Predicts) -> float:
    """In microseconds. All the time of decoding is charged to the calls."""
    stream = bitskip.encode(frame, tool=tool, qp=32)
    tool.calls = 0
    return 1e6 * _seconds(partial(_decode, stream, tool)) / tool.calls
