"""Turns a slice's reference lists and weights into the structs that the compiled code works from."""

import cython
from cython.cimports.bitskip.bitstream.h264.direct import Colocation
from cython.cimports.bitskip.bitstream.h264.slice_parameters import SliceParameters
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.samples import (
    BOTTOM_FIELD,
    DEFAULT_WEIGHTS,
    EXPLICIT_WEIGHTS,
    FRAME,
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
    return view_of(picture, FRAME)


def view_of(picture: DecodedPicture, structure: int) -> Picture:
    buffer = cython.declare(PictureBuffer, picture.buffer)
    return buffer.view(structure)


def identity_of(reference: Reference, reference_indices: list[int]) -> int:
    """Its value in ref_pictures: twice its place in `reference_indices`, plus 1 for a bottom field."""
    if reference.picture is None or reference.picture.index not in reference_indices:
        return -1
    return 2 * reference_indices.index(reference.picture.index) + (reference.structure == BOTTOM_FIELD)


def set_lists(parameters: SliceParameters, lists: Lists, reference_indices: list[int]) -> int:
    parameters.list_count = len(lists)
    for which, frames in enumerate(lists):
        parameters.list_sizes[which] = len(frames)
        for ref_idx, frame in enumerate(frames):
            parameters.pictures[which][ref_idx] = identity_of(frame, reference_indices)
    return 0


def set_references(references: References, lists: Lists) -> int:
    """With default weights."""
    for which, frames in enumerate(lists):
        for ref_idx, frame in enumerate(frames):
            references.pictures[which][ref_idx] = (
                view_of(frame.picture, frame.structure) if frame.picture else cython.NULL
            )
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
    if backward.structure == FRAME:
        top, bottom = backward.counts
        colocation.field = abs(top - order_count) >= abs(bottom - order_count)
    else:
        colocation.field = backward.structure == BOTTOM_FIELD
    if not spatial:
        memset(colocation.ref_idx, 0 if tolerant else -1, cython.sizeof(colocation.ref_idx))
        for ref_idx, frame in reversed(list(enumerate(lists[0]))):  # so that the lowest index wins
            colocation.scales[ref_idx] = distance_scale(order_count, frame, backward)
            identity = identity_of(frame, backward.picture.reference_indices)
            if identity >= 0:
                colocation.ref_idx[identity] = ref_idx
    return 0
