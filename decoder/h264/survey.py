"""Looks over a decoded picture's records."""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import I_PCM, Macroblock, is_intra
from cython.cimports.bitskip.bitstream.h264.macroblock_types import vector_count
from cython.cimports.bitskip.reconstruction.h264.slice_references import picture_of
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


def note_motion(found: Findings, mb: Macroblock, address: int) -> None:
    for which in range(2):
        for block in range(16):
            keep_larger(cython.address(found.horizontal), reach_of(mb.vectors[which][block].x), address)
            keep_larger(
                cython.address(found.vertical), reach_of(mb.vectors[which][block].y << mb.is_field), address
            )
        for quadrant in range(4):
            if mb.ref_pictures[which][quadrant] >= 0:
                found.is_used[mb.ref_pictures[which][quadrant] >> 1] = True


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
