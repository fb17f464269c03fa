"""A user's decisions, made at random. Each is a function of its fields and its argument, so it repeats."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from bitskip.encoder.choices import Block, Choices, PictureInfo
from bitskip.encoder.frame_decision import LAMBDA_SCALES, MASKS
from bitskip.encoder.grids import coded_shape
from bitskip.picture.frame import Frame


def qp_range(depth: int) -> range:
    return range(-6 * (depth - 8), 52)


@dataclass(frozen=True)
class RandomChoices:
    """A `frame_decision`."""

    seed: int
    qp_spread: int | None  # of the macroblocks' QPs around a random one; None leaves the QP alone
    percent_kept: int  # of the sizes, shapes and modes
    codec: str = "h264"
    offset_spread: int | None = None  # of the offsets, where `qp_spread` is None
    scales_lambda: bool = False
    kinds: str = ""  # that it may ask for
    vector_use: str | None = None

    def __call__(self, frame: Frame) -> Choices:
        return self._choices(frame, 0)

    def _choices(self, frame: Frame, salt: int) -> Choices:
        rng = np.random.default_rng([self.seed, salt, zlib.crc32(frame.tobytes())])
        macroblocks = coded_shape(frame, 16)
        chosen: dict[str, Any] = {
            name: rng.integers(100, size=(*coded_shape(frame, size), count)) < self.percent_kept
            for name, size, count in MASKS[self.codec]
        }
        if self.qp_spread is not None:
            qps = qp_range(frame.depth if self.codec == "h264" else 8)
            qp = rng.choice(qps) + rng.integers(-self.qp_spread, self.qp_spread + 1, macroblocks)
            chosen["qp"] = qp.clip(qps[0], qps[-1])
        elif self.offset_spread is not None:
            chosen["qp_offset"] = rng.uniform(-self.offset_spread, self.offset_spread, macroblocks)
        if self.scales_lambda:
            chosen["lambda_scale"] = rng.choice(
                [*LAMBDA_SCALES, 0.7, 1], macroblocks if rng.integers(2) else ()
            )
        if self.kinds:
            chosen["kind"] = [None, *self.kinds][rng.integers(len(self.kinds) + 1)]
        if self.vector_use:
            cells = coded_shape(frame, int(rng.choice([16, 8, 4])))
            vectors = rng.normal(0, rng.choice([1, 20, 3000]), (*cells, 2))
            vectors[rng.random(cells) < rng.choice([0, 0.5])] = np.nan
            chosen |= {"vectors": vectors, "vector_use": self.vector_use}
        return Choices(**chosen)


@dataclass(frozen=True)
class InformedChoices(RandomChoices):
    """The same with a second argument, so that it is asked later."""

    def __call__(self, frame: Frame, info: PictureInfo) -> Choices:  # type: ignore[override]
        return self._choices(frame, info.index)


@dataclass(frozen=True)
class RandomModes:
    """A `block_decision`."""

    seed: int

    def __call__(self, block: Block) -> list[int]:
        kept = zlib.crc32(f"{self.seed} {block.frame} {block.x} {block.y}".encode())
        return [mode for mode in range(9) if kept >> mode & 1]


DECISIONS = {kind.__name__: kind for kind in (RandomChoices, InformedChoices, RandomModes)}
