"""Explicit weights for fades: they give a reference picture the mean and contrast of the current one."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from bitskip.encoder.h264.planning.plan import Moments

LOG2_DENOMINATOR = 6
UNIT = 1 << LOG2_DENOMINATOR


def weight_between(current: tuple[float, float], reference: tuple[float, float]) -> tuple[int, int]:
    """The weight, in 64ths, and the offset of one plane."""
    (mean, deviation), (old_mean, old_deviation) = current, reference
    weight = min(round(UNIT * deviation / old_deviation), 127) if old_deviation > 0.5 else UNIT
    return weight, min(max(round(mean - old_mean * weight / UNIT), -128), 127)


def may_fade(current: Moments, reference: Moments) -> bool:
    """Whether the weights would change the picture enough to be worth a search."""
    weight, offset = weight_between(current[0], reference[0])
    mean, deviation = reference[0]
    shift, stretch = mean * (weight - UNIT) / UNIT + offset, deviation * (weight - UNIT) / UNIT
    return math.hypot(shift, stretch) > 1


def undoing_table(weight: int, offset: int) -> bytes:
    """For each value, the one that the weights would turn into it."""
    values = ((np.arange(256) - offset) * UNIT + weight // 2) // max(weight, 1)
    return values.clip(0, 255).astype(np.uint8).tobytes()


def weight_table(current: Moments, references: Iterable[Moments]) -> dict[str, Any]:
    """7.3.3.2: the elements of pred_weight_table."""
    entries = []
    for reference in references:
        luma, *chroma = map(weight_between, current, reference)
        entries.append(
            {
                "luma_weight_flag": luma != (UNIT, 0),
                "luma": {"luma_weight": luma[0], "luma_offset": luma[1]},
                "chroma_weight_flag": chroma != [(UNIT, 0)] * 2,
                "chroma": [{"chroma_weight": weight, "chroma_offset": offset} for weight, offset in chroma],
            }
        )
    denominators = dict.fromkeys(("luma_log2_weight_denom", "chroma_log2_weight_denom"), LOG2_DENOMINATOR)
    return denominators | {"weights_l0": entries}
