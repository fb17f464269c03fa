"""The distortion that a macroblock can expect, judged by the pictures that it predicts from.

Even a perfect vector leaves the reference's own coding error: much in texture, next to none in smooth areas.
So a cost says little by itself about what a search could gain. What counts is how far it is above this prior.
"""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector
from cython.cimports.bitskip.encoder.h264.candidates import Candidates
from cython.cimports.bitskip.encoder.h264.context import MbContext
from cython.cimports.bitskip.encoder.h264.prior_distortion import PriorDistortion
from cython.cimports.bitskip.picture.plane import clip3
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.stdint import int64_t

THIRDS = cython.declare(cython.int[3], [256, 203, 161])  # the error halves with every 3 steps of QP


def prior_in(ctx: MbContext, priors: PriorDistortion, vector: Vector) -> int:
    """That of the macroblock which the vector points to, in a row that is sure to be finished."""
    picture = ctx.references.pictures[0][0]
    x = clip3(0, picture.width_in_mbs - 1, ctx.place.x + ((vector.x + 32) >> 6))
    y = clip3(0, picture.height_in_mbs - 1, ctx.place.y + (min(vector.y + 32, ctx.reach.bottom) >> 6))
    prior = priors[y * picture.width_in_mbs + x]
    finer = max(prior.qp - ctx.rd.qp, 0)  # at a lower QP, even what stands still can be improved
    return prior.ssd * cython.cast(int64_t, THIRDS[finer % 3]) >> (8 + finer // 3)


def set_prior(ctx: MbContext, priors: PriorDistortion) -> None:
    """`priors` has those of each list's first picture."""
    ctx.prior_ssd = prior_in(ctx, priors[0], ctx.skip_vector)
    if ctx.slice.list_count == 2:
        ctx.prior_ssd = min(ctx.prior_ssd, prior_in(ctx, priors[1], ctx.direct.vectors[1][0]))
    ctx.prior_sad = cython.cast(cython.int, 16 * sqrt(ctx.prior_ssd))


def prior_left(ctx: MbContext, candidates: Candidates) -> PriorDistortion:
    """An early skip cannot raise the prior, or a slow change would never be noticed."""
    ssd = candidates.best.luma.distortion + candidates.best.chroma.distortion
    return PriorDistortion(ssd=min(ssd, ctx.prior_ssd) if candidates.stopped_early else ssd, qp=ctx.rd.qp)
