"""Turns a slice's reference lists and weights into the structs that the compiled code works from."""

import cython
from cython.cimports.bitskip.bitstream.h264.direct import Colocation
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.samples import (
    DEFAULT_WEIGHTS,
    EXPLICIT_WEIGHTS,
    IMPLICIT_WEIGHTS,
    Picture,
    References,
)
from cython.cimports.libc.string import memset

from bitskip.bitstream.fields import Header
from bitskip.reconstruction.h264.pictures import DecodedPicture, Reference
from bitskip.reconstruction.h264.temporal_scale import distance_scale, implicit_weight

Lists = list[list[Reference]]  # none for an I slice, one for a P slice, two for a B slice


def picture_of(picture: DecodedPicture) -> Picture:
    buffer = cython.declare(PictureBuffer, picture.buffer)
    return cython.address(buffer.picture)


def set_lists(parameters: SliceParameters, lists: Lists, reference_indices: list[int]) -> int:
    """A picture is known by twice its place in `reference_indices`, plus 1 for its bottom field."""
    parameters.list_count = len(lists)
    for which, frames in enumerate(lists):
        parameters.list_sizes[which] = len(frames)
        for ref_idx, frame in enumerate(frames):
            parameters.pictures[which][ref_idx] = (
                2 * reference_indices.index(frame.picture.index) if frame.picture else -1
            )
    return 0


def set_references(references: References, lists: Lists) -> int:
    """With default weights."""
    for which, frames in enumerate(lists):
        for ref_idx, frame in enumerate(frames):
            references.pictures[which][ref_idx] = picture_of(frame.picture) if frame.picture else cython.NULL
    references.weighting = DEFAULT_WEIGHTS
    return 0


def set_implicit_weights(references: References, lists: Lists, order_count: int) -> int:
    references.weighting = IMPLICIT_WEIGHTS
    for row, first in enumerate(lists[0]):
        for column, second in enumerate(lists[1]):
            references.implicit_weights[row][column] = implicit_weight(order_count, first, second)
    return 0


def set_explicit_weights(references: References, header: Header) -> int:
    """7.4.3.2."""
    references.weighting = EXPLICIT_WEIGHTS
    references.log2_denominators = [header.luma_log2_weight_denom, header.chroma_log2_weight_denom]
    for which, table in enumerate((header.weights_l0, header.weights_l1 or ())):
        for ref_idx, entry in enumerate(table):
            for component, given in enumerate((entry["luma"], *(entry["chroma"] or (None, None)))):
                weight, offset = (
                    given.values() if given else (1 << references.log2_denominators[component > 0], 0)
                )
                references.weights[which][ref_idx][component] = weight
                references.offsets[which][ref_idx][component] = offset
    return 0


def set_colocation(
    colocation: Colocation, lists: Lists, order_count: int, spatial: bool, tolerant: bool
) -> int:
    """8.4.1.2.1, 8.4.1.2.3. If `tolerant`, the first of list 0 stands in for a picture that is not in it."""
    backward = lists[1][0]
    colocation.records = cython.NULL
    if backward.picture is None:
        return 0
    colocation.records = picture_of(backward.picture).macroblocks
    colocation.is_short_term = backward.long_term_index is None
    if not spatial:
        memset(colocation.ref_idx, 0 if tolerant else -1, cython.sizeof(colocation.ref_idx))
        indices = [frame.picture and frame.picture.index for frame in lists[0]]
        for number, index in enumerate(backward.picture.reference_indices):
            if index in indices:
                colocation.ref_idx[2 * number] = indices.index(index)
        for ref_idx, frame in enumerate(lists[0]):
            colocation.scales[ref_idx] = distance_scale(order_count, frame, backward)
    return 0
