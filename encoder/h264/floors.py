"""A macroblock's floor: the squared error that it can expect, judged by the picture before.

Even a perfect vector leaves the reference's own coding error: much in texture, next to none in smooth areas.
So a cost says little by itself about what a search could gain. What counts is how far it is above the floor.
"""

import cython
from cython.cimports.bitskip.encoder.h264.site import Candidate, Floor, Site
from cython.cimports.bitskip.picture.plane import clip3
from cython.cimports.libc.math import sqrt

THIRDS = cython.declare(cython.int[3], [256, 203, 161])  # the error halves with every 3 steps of QP


def find_floor(site: Site, floors: list[Floor]) -> None:
    """Takes that of the macroblock which the skip vector points to, in a row that is sure to be finished."""
    picture, vector = site.references.pictures[0][0], site.skip_vector
    x = clip3(0, picture.width_in_mbs - 1, site.place.x + ((vector.x + 32) >> 6))
    y = clip3(0, picture.height_in_mbs - 1, site.place.y + (min(vector.y + 32, site.reach.bottom) >> 6))
    floor = floors[y * picture.width_in_mbs + x]
    finer = max(floor.qp - site.quality.qp, 0)  # at a lower QP, even what stands still can be improved
    site.floor = floor.error * cython.cast(cython.longlong, THIRDS[finer % 3]) >> (8 + finer // 3)
    site.sad_floor = cython.cast(cython.int, 16 * sqrt(site.floor))
    site.memory.stopped_early = False


def floor_left(site: Site, chosen: Candidate) -> Floor:
    """For the next picture. An early skip cannot raise the floor, or a slow change would never be noticed."""
    error = chosen.luma.distortion + chosen.chroma.distortion
    return Floor(error=min(error, site.floor) if site.memory.stopped_early else error, qp=site.quality.qp)
