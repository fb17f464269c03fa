"""`classes`: two RD costs tell whether large partitions, small ones or both are worth searching.

Lee, Choi, Jeon and Suk, 2003, "Fast motion estimation and mode decision for variable block sizes motion
compensation in H.264".
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    SHAPE_8X8,
    SHAPE_8X16,
    SHAPE_16X8,
    SHAPE_16X16,
    Macroblock,
)
from cython.cimports.bitskip.encoder.h264.inter.partitions import EVERY_REFERENCE
from cython.cimports.bitskip.encoder.h264.inter.trials import try_divided, try_shape, try_skip
from cython.cimports.bitskip.encoder.h264.intra.search import try_intra
from cython.cimports.bitskip.encoder.h264.site import Contest, Site
from cython.cimports.bitskip.picture.plane import clip3
from cython.cimports.libc.math import exp2
from cython.cimports.libc.stdint import INT64_MAX

# The paper's thresholds, at QP 28, 32, 36 and 40.
LOW = cython.declare(cython.double[4], [-8.28, -8.6, -7.92, -8.39])
HIGH = cython.declare(cython.double[4], [11.66, 12.17, 10.74, 6.18])
INTRA = cython.declare(cython.double[4], [8643, 15463, 25089, 32209])


def at_qp(values: list[float], qp: int) -> float:
    """Ours: interpolated between the paper's QPs, and held outside them."""
    above = clip3(28, 40, qp) - 28
    step = min(above // 4, 2)
    return values[step] + (values[step + 1] - values[step]) * (above - 4 * step) / 4.0


def intra_threshold(qp: int, depth: int) -> float:
    """Ours: outside the paper's QPs, and for deeper samples, it follows lambda."""
    return at_qp(INTRA, qp) * exp2((qp + 6 * (depth - 8) - clip3(28, 40, qp)) / 3.0)


def decide_classes(site: Site, contest: Contest) -> None:
    motion = cython.declare(Macroblock)
    quadrants = cython.declare(Macroblock)
    qp = site.quality.qp - 6 * (site.syntax.depth - 8)
    whole = try_shape(site, contest, cython.address(motion), SHAPE_16X16)
    split = try_shape(site, contest, cython.address(quadrants), SHAPE_8X8)
    ratio = 0.0 if INT64_MAX in (whole, split) else 100.0 * (split - whole) / whole

    if ratio >= at_qp(LOW, qp):
        try_skip(site, contest)
        try_shape(site, contest, cython.address(motion), SHAPE_16X8)
        try_shape(site, contest, cython.address(motion), SHAPE_8X16)
    if ratio < at_qp(HIGH, qp):
        try_divided(
            site, contest, cython.NULL if split == INT64_MAX else cython.address(quadrants), EVERY_REFERENCE
        )
    if contest.best.cost >= 256 * intra_threshold(qp, site.syntax.depth):
        try_intra(site, contest)
