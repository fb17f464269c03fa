"""The papers on intra decisions leave their thresholds out, so each method has fitted ones."""

from functools import lru_cache

import numpy as np

# Fitted on foreman alone, by benchmarks/fit_thresholds.py. Interpolated between these QPs, held outside.
FITTED_QPS = (20, 28, 36, 44)


@lru_cache
def thresholds_by_qp(given: int | None, fitted: tuple[int, ...], depth: int) -> list[int]:
    """By QP'Y, in the scale of the samples."""
    qps = np.arange(64) - 6 * (depth - 8)
    values = np.interp(qps, FITTED_QPS, fitted) if given is None else np.full(64, given)
    return (values.round().astype(int) << depth - 8).tolist()
