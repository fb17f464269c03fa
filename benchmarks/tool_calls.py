"""What a call of a tool costs on our side."""

import time
from typing import Any

import bitskip
from benchmarks.bench import Bench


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


def cost(bench: Bench) -> str:
    (frame,) = bitskip.read(bench.excerpt(bench.large_clip, 1, "iw:ih"))
    lists, predicts = (
        min(_microseconds(frame, tool()) for _ in range(bench.repeats)) for tool in (_Lists, _Predicts)
    )
    return f"Our side of a call costs {lists:.1f} µs for `intra_modes` and {predicts:.1f} µs for `predict`."


def _microseconds(frame: bitskip.Frame, tool: _Lists | _Predicts) -> float:
    """All the time of decoding is charged to the calls."""
    stream = bitskip.encode(frame, tool=tool, qp=32)
    tool.calls, start = 0, time.process_time()
    list(bitskip.decode(stream, threads=1, tool=tool))
    return 1e6 * (time.process_time() - start) / tool.calls
