"""Runs a tool's in-loop filter on a coded picture, and keeps its result where that is nearer the source."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bitskip.picture.tool import filtered

if TYPE_CHECKING:
    from collections.abc import Iterable

    from bitskip.encoder.h264.configuration import Configuration
    from bitskip.encoder.h264.planning.plan import PicturePlan
    from bitskip.picture.memory import Array


def filter_if_better(setup: Configuration, plan: PicturePlan, qp: int) -> bool:
    assert plan.picture
    assert setup.options.tool
    window = (0, 0, setup.width, setup.height)
    source, before = plan.source.crop(*window), plan.picture.buffer.crop(*window)
    after = filtered(setup.options.tool, before, setup.depth, plan.kind, qp)
    if _squared_error(source, after) >= _squared_error(source, before):
        return False
    plan.picture.buffer.paste(0, 0, after)
    plan.picture.memory.renew_half_samples()
    return True


def with_last_flag_set(unit: bytes, header_length: int) -> bytes:
    """tool_filtered_flag ends a slice header, which was written before the answer was known."""
    changed, position = bytearray(unit), header_length - 1
    changed[position >> 3] |= 128 >> (position & 7)
    return bytes(changed)


def _squared_error(source: Iterable[Array], planes: Iterable[Array]) -> int:
    return sum(int(np.square(a.astype(np.int64) - b).sum()) for a, b in zip(source, planes, strict=True))
