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
from cython.cimports.libc.string import memset

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.survey import Findings, Largest

    from bitskip.reconstruction.h264.pictures import DecodedPicture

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
    quarters = 0  # a larger partition counts once in each of its quadrants
    for quadrant in range(4):
        lists = cython.cast(cython.int, (mb.ref_idx[0][quadrant] >= 0) + (mb.ref_idx[1][quadrant] >= 0))
        if mb.shape != SHAPE_8X8:
            quarters += lists * part_count(mb.shape)
        elif not mb.direct_quadrants >> quadrant & 1:
            pieces = 1 if mb.sub_shapes[quadrant] == SHAPE_8X8 else part_count(mb.sub_shapes[quadrant])
            quarters += 4 * lists * pieces
    return quarters >> 2


def note_motion(found: Findings, mb: Macroblock, address: int) -> None:
    for which in range(2):
        for block in range(16):
            keep_larger(cython.address(found.horizontal), reach_of(mb.vectors[which][block].x), address)
            keep_larger(cython.address(found.vertical), reach_of(mb.vectors[which][block].y), address)
        for quadrant in range(4):
            if mb.ref_pictures[which][quadrant] >= 0:
                found.is_used[mb.ref_pictures[which][quadrant]] = True


def survey(decoded: DecodedPicture) -> Survey:
    picture = picture_of(decoded)
    found = cython.declare(Findings)
    memset(cython.address(found), 0, cython.sizeof(found))
    previous_count = cython.declare(cython.int, 0)
    with cython.nogil:
        for address in range(picture.width_in_mbs * picture.height_in_mbs):
            mb = picture.macroblocks + address
            count = vector_count(mb)
            keep_larger(cython.address(found.vectors_in_two), previous_count + count, address)
            previous_count = count
            found.has_pcm |= mb.kind == I_PCM
            if not is_intra(mb):
                note_motion(cython.address(found), mb, address)
    return Survey(
        [index for number, index in enumerate(decoded.reference_indices) if found.is_used[number]],
        Extreme(found.horizontal.value, found.horizontal.address),
        Extreme(found.vertical.value, found.vertical.address),
        Extreme(found.vectors_in_two.value, found.vectors_in_two.address),
        found.has_pcm,
    )
