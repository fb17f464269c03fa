"""How near rate control comes to the bit rate that it is asked for."""

from typing import Any

import bitskip
from benchmarks.bench import Bench

BITS_PER_PIXEL = (0.02, 0.12)
TOOLS: dict[str, Any] = {"cabac": True, "bframes": 7, "mbtree": True, "profile": "high"}


def accuracy(bench: Bench) -> str:
    stats = bench.work / "passes.json"
    ways = {
        "Baseline": {},
        "All tools": TOOLS | {"passes": 1, "stats": stats},
        "All tools, second pass": TOOLS | {"passes": 2, "stats": stats},
    }
    misses: dict[str, list[float]] = {name: [] for name in ways}
    for path in bench.sequences().values():
        frames = list(bitskip.read(path))
        fps = float(frames[0].display.fps)
        for depth in BITS_PER_PIXEL:
            wanted = round(depth * frames[0].y.size * fps / 1000)
            for name, options in ways.items():
                kilobits = 8 * len(bitskip.encode(frames, bitrate=wanted, **options)) / 1000
                misses[name].append(100 * (kilobits * fps / len(frames) / wanted - 1))
    baseline, one_pass, two_passes = (max(map(abs, each)) for each in misses.values())
    return (
        f"At a low and a high `--bitrate`, the largest miss is {baseline:.1f}% in Baseline, "
        f"{one_pass:.1f}% with all tools, and {two_passes:.1f}% in a second pass."
    )
