"""Adds up an encoder's packets, for people and for scripts."""

from __future__ import annotations

import time
from collections import Counter, deque
from typing import TYPE_CHECKING, Any

from bitskip.conformance.metrics import PlaneMeans, plane_psnr
from bitskip.conformance.words import by_plane, counted
from bitskip.media.formats import TITLES
from bitskip.packing import codec_of
from bitskip.picture.frame import DEFAULT_FPS

if TYPE_CHECKING:
    from collections.abc import Iterator
    from fractions import Fraction

    from bitskip.encoder.options import Options
    from bitskip.encoder.packet import Packet
    from bitskip.picture.frame import Frame
    from bitskip.picture.tool import Tool

RATE_TOLERANCE = 0.05


class Summary:
    def __init__(self, first: Frame, options: Options, verified: bool = False) -> None:
        self._first, self._options, self._verified = first, options, verified
        self._fps = first.display.fps or DEFAULT_FPS
        self._bytes = self._slice_bytes = self._qp_sum = 0
        self._kinds = Counter({"I": 0, "P": 0})
        self._counters: Counter[str] = Counter()
        self._psnr = PlaneMeans()
        self._times: deque[Fraction] = deque()  # of the frames whose packets are yet to come
        self._time: Fraction | None = None
        self._start, self._cpu_start = time.perf_counter(), time.process_time()

    def expect(self, frame: Frame) -> Frame:
        """Is shown each frame on its way into the encoder, for its time."""
        if frame.time is not None:
            self._times.append(frame.time)
        return frame

    def progress(self) -> str:
        frames = self._kinds.total()
        return f"{frames / (time.perf_counter() - self._start):,.1f} frames/s, {self._kbps():,.0f} kbit/s"

    def _kbps(self) -> float:
        """Over the frames' own times, unless they keep to the frame rate."""
        seconds = self._kinds.total() / self._fps
        if self._first.time is not None and self._time is not None:
            span = self._time - self._first.time
            seconds = span + 1 / self._fps if abs(span - seconds) > 2 / self._fps else seconds
        return float(self._bytes * 8 / seconds / 1000)

    def add(self, packet: Packet) -> None:
        if self._times:
            self._time = self._times.popleft()
        self._bytes += len(packet.data)
        self._slice_bytes += packet.slice_bytes
        self._qp_sum += packet.qp
        self._kinds[packet.kind] += 1
        self._counters.update(packet.counters)
        self._psnr.add(plane_psnr(packet.squared_error, self._first))

    def as_json(self) -> dict[str, Any]:
        frames = self._kinds.total()
        return {
            "codec": codec_of(self._options),
            "width": self._first.width,
            "height": self._first.height,
            "depth": self._first.depth,
            "fps": f"{self._fps.numerator}/{self._fps.denominator}",
            "frames": frames,
            "frame_types": dict(self._kinds),
            "bytes": self._bytes,
            "slice_bytes": self._slice_bytes,
            "kbps": self._kbps(),
            "mean_qp": self._qp_sum / frames,
            "psnr": self._psnr.means(),
            "verified": self._verified,
            "counters": dict(sorted(self._counters.items())),
            "options": {
                name: getattr(value, "name" if name == "tool" else "__name__", value)
                for name, value in vars(self._options).items()
            },
            "seconds": time.perf_counter() - self._start,
            "cpu_seconds": time.process_time() - self._cpu_start,
        }

    def missed_rate(self) -> str | None:
        """What to tell a user whose bit rate was not kept."""
        result, wanted = self.as_json(), self._options.bitrate
        if not wanted or abs(result["kbps"] / wanted - 1) <= RATE_TOLERANCE:
            return None
        how = f"{counted(result['frames'], 'frame')} at a mean QP of {result['mean_qp']:.1f}"
        return f"the rate is {result['kbps']:,.1f} kbit/s instead of {wanted:,g}, over {how}"

    def __str__(self) -> str:
        result = self.as_json()
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in self._kinds.items() if count)
        return (
            f"{TITLES[result['codec']]}, {result['width']}x{result['height']}, "
            f"{counted(result['frames'], 'frame')} ({kinds}): "
            f"{result['bytes']:,} bytes, {result['kbps']:,.1f} kbit/s\n"
            f"PSNR {by_plane(result['psnr'], '.2f')} dB; {result['frames'] / result['seconds']:,.1f} frames/s"
            + "; decodes to the encoder's pictures" * self._verified
            + "".join(f"\n{line}" for line in self._abs_lines())
        )

    def _abs_lines(self) -> Iterator[str]:
        counters, options = self._counters, self._options
        if not options.abs and not (options.tool and "intra_modes" in _methods_of(options.tool)):
            return
        saved = counters["abs.standard_bytes"] - counters["abs.bytes"]
        skipped = counters["abs.skipped"]
        blocks = counters["abs.blocks"]
        line = f"ABS skipped {skipped / max(blocks, 1):.1%} of {counted(blocks, 'luma mode')}"
        if not (options.tool and {"predict", "filter"} & set(_methods_of(options.tool))):
            line += (
                f", and {'saved' if saved >= 0 else 'lost'} {counted(abs(saved), 'byte')} "
                f"({abs(saved) / (self._bytes + saved):.2%}) against the same pictures in standard syntax"
            )
        yield line
        if 2 * self._kinds["I"] < self._kinds.total():
            share = counters["abs.bytes"] / self._bytes
            yield f"ABS acts only on I pictures, which are {share:.0%} of these bytes; see --keyint 1"


def _methods_of(tool: Tool) -> tuple[str, ...]:
    from bitskip.picture.tool import methods_of

    return methods_of(tool)
