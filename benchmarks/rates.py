"""How near rate control comes to the bit rate that it is asked for."""

from collections.abc import Iterator
from typing import Any

import bitskip
from benchmarks.bench import Bench
from benchmarks.defaults import five_sequences
from benchmarks.figures import PERCENT, markdown

BITS_PER_PIXEL = (0.02, 0.12)
TOOLS: dict[str, Any] = {"cabac": True, "bframes": 7, "mbtree": True, "profile": "high"}


def accuracy(bench: Bench) -> Iterator[str]:
    stats = bench.work / "passes.json"
    ways = {
        "Baseline": {},
        "All tools": TOOLS | {"passes": 1, "stats": stats},
        "All tools, second pass": TOOLS | {"passes": 2, "stats": stats},
    }
    misses: dict[str, list[float]] = {name: [] for name in ways}
    for path in five_sequences(bench).values():
        frames = list(bitskip.read(path))
        fps = float(frames[0].display.fps)
        for depth in BITS_PER_PIXEL:
            wanted = round(depth * frames[0].y.size * fps / 1000)
            for name, options in ways.items():
                kilobits = 8 * len(bitskip.encode(frames, bitrate=wanted, **options)) / 1000
                misses[name].append(100 * (kilobits * fps / len(frames) / wanted - 1))
    rows = [[name, *map(PERCENT.format, (min(each), max(each)))] for name, each in misses.items()]
    yield markdown(["`--bitrate`", "Lowest", "Highest"], rows)
