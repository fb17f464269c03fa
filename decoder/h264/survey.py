"""Looks over a decoded picture's records."""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_PCM,
    INTER,
    SHAPE_8X8,
    Macroblock,
    is_intra,
    part_count,
)
from cython.cimports.bitskip.decoder.h264.slice_setup import picture_of

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.survey import Largest

    from bitskip.decoder.h264.pictures import DecodedPicture

Extreme = namedtuple("Extreme", "value address")
# The indices of the pictures predicted from; then Extremes: of vector components and of counts of vectors.
Survey = namedtuple("Survey", "used_pictures horizontal vertical vectors_in_two has_pcm")


def keep_larger(largest: Largest, value: int, address: int) -> None:
    if value > largest.value:
        largest.value, largest.address = value, address


def reach_of(component: int) -> int:
    """Less than r just when the component lies in [-r, r)."""
    return component if component >= 0 else ~component


def vector_count(mb: Macroblock) -> int:
    """8.4.1: MvCnt, with the least it can be for direct prediction."""
    if mb.kind != INTER:
        return not is_intra(mb)
    count = 0
    for quadrant in range(4):
        lists = cython.cast(cython.int, (mb.ref_idx[0][quadrant] >= 0) + (mb.ref_idx[1][quadrant] >= 0))
        if mb.shape != SHAPE_8X8:
            count += lists * part_count(mb.shape)
        elif not mb.direct_quadrants >> quadrant & 1:
            count += (
                4
                * lists
                * (1 if mb.sub_shapes[quadrant] == SHAPE_8X8 else part_count(mb.sub_shapes[quadrant]))
            )
    return count >> 2


def survey(decoded: DecodedPicture) -> Survey:
    picture = picture_of(decoded)
    found = cython.declare(Largest[3])
    for index in range(3):
        found[index].value = found[index].address = 0
    used = cython.declare(cython.ulonglong, 0)
    previous = cython.declare(cython.int, 0)
    pcm_count = cython.declare(cython.int, 0)
    with cython.nogil:
        for address in range(picture.width_in_mbs * picture.height_in_mbs):
            mb = picture.macroblocks + address
            count = vector_count(mb)
            keep_larger(found + 2, previous + count, address)
            previous = count
            pcm_count += mb.kind == I_PCM
            for which in range(0 if is_intra(mb) else 2):
                for block in range(16):
                    keep_larger(found, reach_of(mb.vectors[which][block].x), address)
                    keep_larger(found + 1, reach_of(mb.vectors[which][block].y), address)
                for quadrant in range(4):
                    used |= cython.cast(cython.ulonglong, 1) << (mb.ref_pictures[which][quadrant] + 1)
    pictures = [
        picture_index for number, picture_index in enumerate(decoded.reference_indices) if used >> number & 2
    ]
    extremes = [Extreme(found[index].value, found[index].address) for index in range(3)]
    return Survey(pictures, extremes[0], extremes[1], extremes[2], pcm_count > 0)
