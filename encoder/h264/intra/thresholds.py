"""The thresholds that the papers on intra decisions leave out."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from bitskip.encoder.options import Options

# Fitted on foreman alone; docs/studies.md has the command. Interpolated between these QPs, held outside.
FITTED_QPS = (20, 28, 36, 44)
FITTED = {
    "edge_luma": (91, 256, 512, 2896),
    "edge_chroma": (0, 0, 64, 64),
    "variation": (91, 181, 362, 512),
}


def thresholds_for(options: Options, depth: int) -> dict[str, list[int]]:
    """Each threshold by QP'Y, in the scale of the samples."""
    qps = np.arange(64) - 6 * (depth - 8)
    thresholds = {}
    for name, fitted in FITTED.items():
        given = getattr(options, f"{name}_threshold")
        values = np.interp(qps, FITTED_QPS, fitted) if given is None else np.full(64, given)
        thresholds[name] = (values.round().astype(int) << depth - 8).tolist()
    return thresholds
