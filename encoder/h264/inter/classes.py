"""`classes`: two RD costs tell whether large partitions, small ones or both are worth searching.

Lee, Choi, Jeon and Suk, 2003, "Fast motion estimation and mode decision for variable block sizes motion
compensation in H.264".
"""

from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    SHAPE_8X16,
    SHAPE_16X8,
    SHAPE_16X16,
    Macroblock,
)
from cython.cimports.bitskip.encoder.h264.candidates import Candidates
from cython.cimports.bitskip.encoder.h264.context import MbContext
from cython.cimports.bitskip.encoder.h264.inter.decision import InterDecision
from cython.cimports.bitskip.encoder.h264.inter.trials import (
    BOTH_TRANSFORMS,
    try_direct,
    try_divided,
    try_shape,
    try_skip,
)
from cython.cimports.bitskip.encoder.h264.inter.vectors import EVERY_REFERENCE
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.plane import clip3
from cython.cimports.libc.math import exp2
from cython.cimports.libc.stdint import INT64_MAX

# The paper's thresholds, at QP 28, 32, 36 and 40.
LOW = cython.declare(cython.double[4], [-8.28, -8.6, -7.92, -8.39])
HIGH = cython.declare(cython.double[4], [11.66, 12.17, 10.74, 6.18])
INTRA = cython.declare(cython.double[4], [8643, 15463, 25089, 32209])

# They move those thresholds.
PARAMETERS = {"low_shift": (0.0, -1000, 1000), "high_shift": (0.0, -1000, 1000), "intra_scale": 1.0}


class PartitionClasses(InterDecision):
    low_shift: float
    high_shift: float
    intra_scale: float

    def __init__(self, parameters: Mapping[str, Any], depth: int) -> None:
        self.low_shift, self.high_shift = parameters["low_shift"], parameters["high_shift"]
        self.intra_scale = parameters["intra_scale"]

    def decide(self, ctx: MbContext, candidates: Candidates) -> None:
        motion = cython.declare(Macroblock)
        quadrants = cython.declare(Macroblock)
        qp = ctx.rd.qp - qp_bd_offset(ctx.slice.depth)
        whole = try_shape(ctx, candidates, cython.address(motion), SHAPE_16X16)
        split = try_shape(ctx, candidates, cython.address(quadrants), SHAPE_8X8)
        ratio = 0.0 if INT64_MAX in (whole, split) else 100.0 * (split - whole) / whole
        if ratio >= at_qp(LOW, qp) + self.low_shift:
            try_skip(ctx, candidates)
            try_direct(ctx, candidates, BOTH_TRANSFORMS)  # ours: the paper has no B pictures
            try_shape(ctx, candidates, cython.address(motion), SHAPE_16X8)
            try_shape(ctx, candidates, cython.address(motion), SHAPE_8X16)
        if ratio < at_qp(HIGH, qp) + self.high_shift:
            undivided = cython.NULL if split == INT64_MAX else cython.address(quadrants)
            try_divided(ctx, candidates, undivided, EVERY_REFERENCE)
        if candidates.best.cost >= 256 * self.intra_scale * intra_threshold(qp, ctx.slice.depth):
            try_intra(ctx, candidates)


def at_qp(values: cython.p_double, qp: int) -> float:
    """Ours: interpolated between the paper's QPs, and held outside them."""
    above = clip3(28, 40, qp) - 28
    step = min(above // 4, 2)
    return values[step] + (values[step + 1] - values[step]) * (above - 4 * step) / 4.0


def intra_threshold(qp: int, depth: int) -> float:
    """Ours: outside the paper's QPs, and for deeper samples, it follows lambda."""
    return at_qp(INTRA, qp) * exp2((qp + qp_bd_offset(depth) - clip3(28, 40, qp)) / 3.0)
