"""A quick look at whether a prediction leaves anything worth coding."""

import cython
from cython.cimports.bitskip.decoder.h264.samples import quadrant_in
from cython.cimports.bitskip.encoder.h264.residual.blocks import transform_four
from cython.cimports.bitskip.encoder.h264.residual.transform import quantise, transform_chroma_dc
from cython.cimports.bitskip.encoder.h264.site import Candidate, Site, rd_cost
from cython.cimports.bitskip.picture.plane import at
from cython.cimports.libc.stdint import int32_t

# RD costs, in bits. Above the first, no block with levels is tolerated: it may be a small moving object.
# Above the second, something has changed even if no level shows it here, as in chroma AC.
NOISE_BITS = cython.declare(cython.int, 200)
MOST_BITS = cython.declare(cython.int, 450)


def is_quiet(site: Site, candidate: Candidate) -> bool:
    """Whether the candidate's samples, as an inter prediction, would leave levels in few enough blocks."""
    coefficients = cython.declare(int32_t[64])
    levels = cython.declare(int32_t[4])
    dc = cython.declare(int32_t[4])
    kernels, kinds = cython.address(site.settings.transforms), cython.address(site.quality.inter)
    tolerated = cython.declare(cython.int, site.settings.effort.quiet_blocks)
    if candidate.cost > rd_cost(site, 0, MOST_BITS):
        return False
    if candidate.cost > rd_cost(site, 0, NOISE_BITS):
        tolerated = min(tolerated, 0)
    for quadrant in range(4):
        source, prediction = quadrant_in(site.luma, quadrant), quadrant_in(candidate.target.luma, quadrant)
        loud = transform_four(site, cython.address(kinds.luma_4x4), source, prediction, coefficients)
        tolerated -= (loud & 1) + (loud >> 1 & 1) + (loud >> 2 & 1) + (loud >> 3)
        if tolerated < 0:
            return False
    for plane in range(2):
        kernels.transform_quadrant(
            at(site.chroma, 8 * plane, 0), at(candidate.target.chroma, 8 * plane, 0), coefficients
        )
        for part in range(4):
            dc[part] = coefficients[16 * part]
        transform_chroma_dc(dc)
        if quantise(cython.address(kinds.chroma_dc), dc, levels):
            return False
    return True
