"""A user's decisions, made at random. Each is a function of its fields and its argument, so it repeats."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from bitskip.encoder.choices import MASKS, Block, Choices
from bitskip.picture.frame import Frame


def qp_range(depth: int) -> range:
    return range(-6 * (depth - 8), 52)


@dataclass(frozen=True)
class RandomChoices:
    """A `frame_decision`."""

    seed: int
    qp_spread: int | None  # of the macroblocks' QPs around a random one; None leaves the QP alone
    percent_kept: int  # of the sizes, shapes and modes

    def __call__(self, frame: Frame) -> Choices:
        rng = np.random.default_rng([self.seed, zlib.crc32(frame.tobytes())])
        rows, columns = -(-frame.height // 16), -(-frame.width // 16)
        chosen: dict[str, Any] = {
            name: rng.integers(100, size=(16 * rows // size, 16 * columns // size, count)) < self.percent_kept
            for name, size, count in MASKS
        }
        if self.qp_spread is not None:
            qps = qp_range(frame.depth)
            qp = rng.choice(qps) + rng.integers(-self.qp_spread, self.qp_spread + 1, (rows, columns))
            chosen["qp"] = qp.clip(qps[0], qps[-1])
        return Choices(**chosen)


@dataclass(frozen=True)
class RandomModes:
    """A `block_decision`."""

    seed: int

    def __call__(self, block: Block) -> list[int]:
        kept = zlib.crc32(f"{self.seed} {block.frame} {block.x} {block.y}".encode())
        return [mode for mode in range(9) if kept >> mode & 1]


DECISIONS = {kind.__name__: kind for kind in (RandomChoices, RandomModes)}
